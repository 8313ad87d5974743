#pragma once

#include <cstdint>
#include <string>
#include <vector>

/// A run's lines, written as analysers write them.
namespace platter::test {

struct line_table {
    std::vector<std::string> names;
    /// A sample's number, and a '0' or '1' for each name. The last row only marks the end.
    std::vector<std::pair<std::int64_t, std::string>> rows;
    std::int64_t period_ns = 0;

    /// The levels of each sample.
    std::vector<std::string> samples() const;
};

/// Samples a VCD of ours that has one-bit signals only.
line_table table_of(const std::string& vcd, std::int64_t period_ns);

std::string saleae_csv(const line_table& table);
/// The lines "db_n_0" to "db_n_7" become one probe in this radix.
std::string ila_csv(const line_table& table, const std::string& radix);
/// With a byte-order mark, and the little end first. The text is ASCII.
std::string in_utf16(const std::string& text);

using zip_members = std::vector<std::pair<std::string, std::string>>;

zip_members dsview_members(const line_table& table, std::size_t block_bytes);
zip_members sigrok_members(const line_table& table, std::size_t chunk_bytes);
/// Its directory is only a mark. Deflated members are as a stream gives them, with sizes last.
std::string zip_of(const zip_members& members, bool deflated);

}  // namespace platter::test
