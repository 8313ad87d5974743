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
    } catch (const input_error& error) {
        fail(error.what());
    }
    size += count;
    if (count == 0) {
        // This ends a last word that has no newline.
        buffer_[size++] = ' ';
        ended_ = true;
    }
    buffer_[size] = '\0';
    at_ = buffer_.data();
    end_ = at_ + size;
    token_line_ = last_token_line;
    return true;
}

}  // namespace platter::capture::detail
