#pragma once

#include <platter/capture/detail/bus_layout.h>
#include <platter/capture/detail/capture_reader.h>

#include <map>
#include <unordered_map>

namespace platter::capture::detail {

/// Finds a file's logic signals by name, in any letter case. The sources that it gives have only
/// their signal, their place and their line.
class signal_index {
public:
    explicit signal_index(const capture_header& header);

    const capture_header& header() const { return header_; }

    /// For each scope that has them, a group's lines: a vector, or bits named like "db_n[3]",
    /// "db_n3", "db_n_3" or "db3_n".
    std::map<std::size_t, std::vector<line_source>> find(const line_group& group) const;

    /// The signal that a map names by its path or the end of it, from its lowest index. The name
    /// may end in an index or a range. Throws input_error.
    std::vector<line_source> bits_of(const std::string& name) const;

    bool has(const std::string& name) const { return !at_path(name).empty(); }

private:
    std::vector<const variable*> named(const std::string& name) const;
    std::vector<const variable*> at_path(const std::string& name) const;

    const capture_header& header_;
    std::unordered_multimap<std::string, const variable*> by_name_;
};

/// The paths of the first signals, with their widths, a line each.
std::string signal_listing(const capture_header& header);

/// Whether a dotted path is `tail` or ends in ".tail", in any letter case. A slash is as a dot.
bool ends_in(std::string_view whole, std::string_view tail);

}  // namespace platter::capture::detail
