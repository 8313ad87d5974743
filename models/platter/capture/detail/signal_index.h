#pragma once

#include <platter/capture/detail/bus_layout.h>
#include <platter/capture/detail/vcd_reader.h>

#include <map>

namespace platter::capture::detail {

/// Finds a file's logic signals by name, in any letter case. The sources that it gives have only
/// their signal, their place and their line.
class signal_index {
public:
    explicit signal_index(const vcd_header& header);

    const vcd_header& header() const { return header_; }

    /// For each scope that has them, a group's lines: a vector, or bits named like "db_n[3]",
    /// "db_n3", "db_n_3" or "db3_n".
    std::map<std::size_t, std::vector<line_source>> find(const line_group& group) const;

    /// The signal that a map names by its path or the end of it, from its lowest index. The name
    /// may end in an index or a range. Throws input_error.
    std::vector<line_source> bits_of(const std::string& name) const;

    /// The signals whose names are like this line's, such as "BSY" or "nBsy" for "bsy_n".
    std::vector<const variable*> lookalikes(std::string_view line_name) const;

    /// The paths of the first signals, with their widths, a line each.
    std::string listing() const;

private:
    std::vector<const variable*> named(const std::string& name) const;
    std::vector<const variable*> at_path(const std::string& name) const;

    const vcd_header& header_;
    std::unordered_multimap<std::string, const variable*> by_name_;
};

/// Whether a dotted path is `tail` or ends in ".tail", in any letter case.
bool ends_in(std::string_view whole, std::string_view tail);

}  // namespace platter::capture::detail
