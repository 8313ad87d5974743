#pragma once

#include <platter/base/detail/byte_source.h>

namespace platter::capture::detail {

using namespace platter::detail;

/// Splits a stream of UTF-8 into lines and cells, one row at a time.
class csv_rows {
public:
    static constexpr std::size_t longest_row = 1 << 20;

    csv_rows(std::unique_ptr<byte_source> source, std::string name);

    /// Moves to the next line, whatever ends it. Returns false at the end.
    bool next_line();
    const std::string& line() const { return line_; }
    std::uint64_t number() const { return number_; }

    /// Splits the line. Returns false if it ends inside quotes.
    bool split(char separator);
    /// Moves to the next row that has any text, and splits it. A quoted cell may have several
    /// lines.
    bool next_row(char separator);
    /// Without their quotes or the spaces around them. They last until the next split.
    const std::vector<std::string_view>& cells() const { return cells_; }

    /// A line end came after this row.
    bool is_closed() const { return closed_; }
    bool ends_in_quotes() const { return in_quotes_; }
    /// At the end: the source knows that there was more.
    bool source_was_cut() const { return cut_; }

    /// Throws input_error as "<file>:<line>: <cause>".
    [[noreturn]] void fail(std::string_view cause) const { fail_at(number_, cause); }
    [[noreturn]] void fail_at(std::uint64_t line, std::string_view cause) const;

private:
    bool refill();
    bool append_line();
    std::size_t take_quoted(std::size_t at, char separator);

    std::unique_ptr<byte_source> source_;
    std::string name_;
    std::vector<char> buffer_;
    std::string_view unread_;
    std::string line_;
    std::string unquoted_;
    std::vector<std::string_view> cells_;
    std::uint64_t number_ = 0;
    bool after_return_ = false;
    bool closed_ = true;
    bool in_quotes_ = false;
    bool ended_ = false;
    bool cut_ = false;
};

}  // namespace platter::capture::detail
