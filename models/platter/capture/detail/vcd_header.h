#pragma once

#include <platter/base/time.h>
#include <platter/capture/detail/token_reader.h>

#include <optional>

namespace platter::capture::detail {

/// The indices of the first and the last digit of a value.
using index_range = std::pair<std::int64_t, std::int64_t>;

/// The "[7:0]" or "[3]" that a name ends in.
std::optional<index_range> range_in(std::string_view name);

/// One `$var`.
struct variable {
    /// Its place in vcd_header::scopes.
    std::size_t scope = 0;
    /// Without its range, or the backslash of an escaped name.
    std::string name;
    std::string code;
    std::uint32_t width = 0;
    std::optional<index_range> range;
    /// It is no real, string or event.
    bool is_logic = true;

    std::int64_t lowest_index() const { return range ? std::min(range->first, range->second) : 0; }
    /// How far from a value's last digit this index stands.
    std::optional<std::uint32_t> place_of(std::int64_t index) const;
};

struct vcd_header {
    /// Whole paths, with dots. The first is empty.
    std::vector<std::string> scopes{""};
    std::vector<variable> variables;
    /// One unit of time, if the file says.
    std::optional<std::uint64_t> timescale_fs;
    /// sigrok states it in a comment.
    std::optional<duration> sample_period;

    std::string path_of(const variable& signal) const;
};

/// Reads through `$enddefinitions`, or else leaves the body's first word in `pending`.
vcd_header read_header(token_reader& tokens, std::string& pending);

/// Passes over the rest of a `$keyword ... $end`.
void skip_section(token_reader& tokens, std::string_view keyword);

}  // namespace platter::capture::detail
