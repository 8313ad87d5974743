#include <platter/codec/detail/cells.h>

#include <algorithm>

namespace platter::detail {

void cells::append(const cells& source, std::size_t from, std::size_t to) {
    append_windows(to - std::min(from, to),
                   [&source, from](std::size_t done) { return source.window(from + done); });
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
