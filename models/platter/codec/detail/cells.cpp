#include <platter/codec/detail/cells.h>

#include <algorithm>

namespace platter::detail {

void cells::append(const cells& source, std::size_t from, std::size_t to) {
    for (; from < to; from += 64) {
        const auto count = static_cast<unsigned>(std::min<std::size_t>(64, to - from));
        append(source.window(from) >> (64 - count), count);
    }
}

void cells::resize(std::size_t count) {
    words_.resize((count + 63) / 64);
    size_ = count;
    if (count % 64 != 0) {
        words_.back() &= ~std::uint64_t{0} << (64 - count % 64);
    }
}

void cells::set(std::size_t index, bool value) {
    if (index < size_ && (*this)[index] != value) {
        words_[index / 64] ^= std::uint64_t{1} << (63 - index % 64);
    }
}

}  // namespace platter::detail
