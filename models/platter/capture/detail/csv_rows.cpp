#include <platter/base/detail/text.h>
#include <platter/capture/detail/csv_rows.h>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace platter::capture::detail {
namespace {

/// Takes off spaces, no-break spaces, and the Ctrl-Z with which DOS ends a file.
std::string_view trimmed(std::string_view text) {
    constexpr std::string_view no_break = "\xc2\xa0";
    const auto is_blank = [](char letter) {
        return letter == ' ' || letter == '\t' || letter == '\x1a';
    };
    while (!text.empty() && (is_blank(text.front()) || text.substr(0, 2) == no_break)) {
        text.remove_prefix(is_blank(text.front()) ? 1 : 2);
    }
    while (!text.empty() && (is_blank(text.back()) ||
                             (text.size() > 1 && text.substr(text.size() - 2) == no_break))) {
        text.remove_suffix(is_blank(text.back()) ? 1 : 2);
    }
    return text;
}

}  // namespace

csv_rows::csv_rows(std::unique_ptr<byte_source> source, std::string name)
    : source_(std::move(source)), name_(std::move(name)), buffer_(1 << 16) {}

void csv_rows::fail_at(std::uint64_t line, std::string_view cause) const {
    throw input_error(
        fmt::format("{}:{}: {}", printable(name_), std::max<std::uint64_t>(line, 1), cause));
}

bool csv_rows::refill() {
    try {
        unread_ = {buffer_.data(), ended_ ? 0 : source_->read(buffer_.data(), buffer_.size())};
    } catch (const cut_short_error&) {
        cut_ = true;
    } catch (const input_error& error) {
        fail_at(number_ + 1, error.what());
    }
    ended_ = unread_.empty();
    return !ended_;
}

bool csv_rows::append_line() {
    const std::size_t before = line_.size();
    closed_ = false;
    while (!closed_ && (!unread_.empty() || refill())) {
        if (std::exchange(after_return_, false) && unread_[0] == '\n') {
            unread_.remove_prefix(1);
            continue;
        }
        const std::size_t size =
            std::find_if(unread_.begin(), unread_.end(),
                         [](char letter) { return letter == '\n' || letter == '\r'; }) -
            unread_.begin();
        line_.append(unread_.data(), size);
        if (line_.size() > longest_row) {
            fail_at(number_ + 1, "a row is longer than the limit of 1 MiB");
        }
        closed_ = size < unread_.size();
        after_return_ = closed_ && unread_[size] == '\r';
        unread_.remove_prefix(size + (closed_ ? 1 : 0));
    }
    const bool found = closed_ || line_.size() > before;
    number_ += found ? 1 : 0;
    return found;
}

bool csv_rows::next_line() {
    line_.clear();
    return append_line();
}

/// `at` is past the opening quote. Returns the place of the next separator, if there is one.
std::size_t csv_rows::take_quoted(std::size_t at, char separator) {
    const std::size_t start = unquoted_.size();
    // Vivado does not double a quote that is a probe's whole value.
    const bool lone_quote =
        line_.compare(at, 2, "\"\"") == 0 && (at + 2 == line_.size() || line_[at + 2] == separator);
    for (in_quotes_ = true; in_quotes_ && at < line_.size(); ++at) {
        if (line_[at] != '"') {
            unquoted_ += line_[at];
        } else if (at + 1 < line_.size() && line_[at + 1] == '"') {
            unquoted_ += line_[++at];
            in_quotes_ = !lone_quote;
        } else {
            in_quotes_ = false;
        }
    }
    const std::size_t end = line_.find(separator, at);
    unquoted_.append(line_, at, end - at);
    cells_.push_back(trimmed(std::string_view(unquoted_).substr(start)));
    return end;
}

bool csv_rows::split(char separator) {
    cells_.clear();
    unquoted_.clear();
    // The cells point into it, so it must not move.
    unquoted_.reserve(line_.size());
    in_quotes_ = false;
    const std::size_t size = line_.size();
    for (std::size_t at = 0; at <= size; ++at) {
        while (at < size && line_[at] == ' ') {
            ++at;
        }
        if (at < size && line_[at] == '"') {
            at = std::min(take_quoted(at + 1, separator), size);
            continue;
        }
        const std::size_t start = at;
        while (at < size && line_[at] != separator) {
            ++at;
        }
        cells_.push_back(trimmed({line_.data() + start, at - start}));
    }
    return !in_quotes_;
}

bool csv_rows::next_row(char separator) {
    constexpr std::uint64_t most_lines = 16;
    while (next_line()) {
        for (const std::uint64_t first = number_; !split(separator) && closed_;) {
            line_ += ' ';
            if (number_ - first == most_lines || !append_line()) {
                fail_at(first, "a quote in this row is not closed");
            }
        }
        // A Markdown fence comes along when a table is copied from a page.
        if (line_ != "```" && std::any_of(cells_.begin(), cells_.end(),
                                          [](std::string_view cell) { return !cell.empty(); })) {
            return true;
        }
    }
    return false;
}

}  // namespace platter::capture::detail
