#include <platter/base/detail/text.h>
#include <platter/base/error.h>
#include <platter/capture/detail/token_reader.h>

#include <fmt/core.h>

#include <cstring>
#include <utility>

namespace platter::capture::detail {

token_reader::token_reader(std::unique_ptr<byte_source> source, std::string name)
    : source_(std::move(source)),
      name_(std::move(name)),
      buffer_(1 << 18),
      at_(buffer_.data()),
      end_(at_) {}

void token_reader::fail(std::string_view cause) const {
    throw input_error(fmt::format("{}:{}: {}", printable(name_), token_line_, cause));
}

void token_reader::count_as_declared(std::size_t count) {
    declared_bytes_ += count;
    if (declared_bytes_ > most_declared_bytes) {
        fail("its declarations are larger than the limit of 256 MiB; dump fewer signals");
    }
}

bool token_reader::refill(const char* start, const char* stop) {
    at_ = start;
    if (stop == end_ && ended_) {
        return false;
    }
    const std::uint64_t last_token_line = std::exchange(token_line_, line_);
    if (stop != end_) {
        fail(fmt::format("the byte {:02x}h cannot be in a VCD", static_cast<unsigned>(*stop)));
    }
    std::size_t size = end_ - start;
    if (size > longest_token) {
        fail("a word is longer than the limit of 16 MiB");
    }
    std::memmove(buffer_.data(), start, size);
    if (size > buffer_.size() / 2) {
        buffer_.resize(2 * buffer_.size());
    }
    std::size_t count = 0;
    try {
        count = source_->read(&buffer_[size], buffer_.size() - size - 1);
    } catch (const cut_short_error& error) {
        cut_ = error.what();
    } catch (const input_error& error) {
        fail(error.what());
    }
    size += count;
    ended_ = count == 0;
    if (declaring_) {
        count_as_declared(count);
    }
    if (ended_ && declaring_ && cut_.empty()) {
        // This ends a last word that has no newline.
        buffer_[size++] = ' ';
    } else if (ended_) {
        tail_.assign(buffer_.data(), std::exchange(size, 0));
    }
    buffer_[size] = '\0';
    at_ = buffer_.data();
    end_ = at_ + size;
    token_line_ = tail_.empty() ? last_token_line : line_;
    return true;
}

}  // namespace platter::capture::detail
