#pragma once

#include <platter/base/detail/byte_source.h>

#include <vector>

namespace platter::capture::detail {

using namespace platter::detail;

/// Splits a stream at white space, and knows the line of each word.
class token_reader {
public:
    static constexpr std::size_t longest_token = 16 << 20;
    static constexpr std::size_t most_declared_bytes = 256 << 20;

    token_reader(std::unique_ptr<byte_source> source, std::string name);

    /// Empty at the end. It lasts until the next call.
    std::string_view next() {
        for (;;) {
            const char* at = at_;
            for (; is_space(*at); ++at) {
                line_ += *at == '\n' ? 1 : 0;
            }
            const char* const start = at;
            while (static_cast<unsigned char>(*at) > ' ') {
                ++at;
            }
            if (is_space(*at)) {
                at_ = at;
                token_line_ = line_;
                return {start, static_cast<std::size_t>(at - start)};
            }
            if (!refill(start, at)) {
                return {};
            }
        }
    }

    /// Adds to the size of the declarations, which has a limit.
    void count_as_declared(std::size_t count);
    /// From here on there is no limit, and next() keeps back a word that the end may have cut.
    void end_declarations() { declaring_ = false; }

    /// At the end: the last word, if no white space came after it.
    std::string_view tail() const { return tail_; }
    /// At the end: the source knows that there was more.
    bool source_was_cut() const { return !cut_.empty(); }
    std::uint64_t line() const { return token_line_; }

    /// Throws input_error as "<file>:<line>: <cause>".
    [[noreturn]] void fail(std::string_view cause) const;
    /// The same, with the source's own cause if it was cut.
    [[noreturn]] void fail_at_end(std::string_view cause) const {
        fail(cut_.empty() ? std::string(cause) : cut_ + " before the first value");
    }

private:
    static bool is_space(char letter) {
        return letter == ' ' || (letter >= '\t' && letter <= '\r');
    }

    /// The scan has met a control character at `stop`, which is in order only as the sentinel.
    bool refill(const char* start, const char* stop);

    std::unique_ptr<byte_source> source_;
    std::string name_;
    /// A zero follows its content.
    std::vector<char> buffer_;
    const char* at_;
    const char* end_;
    std::uint64_t line_ = 1;
    std::uint64_t token_line_ = 1;
    std::size_t declared_bytes_ = 0;
    std::string tail_;
    std::string cut_;
    bool declaring_ = true;
    bool ended_ = false;
};

}  // namespace platter::capture::detail
