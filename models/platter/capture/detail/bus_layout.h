#pragma once

#include <platter/base/detail/text.h>
#include <platter/core/detail/line_group.h>
#include <platter/scsi/profile.h>

#include <string>

namespace platter::capture::detail {

using namespace platter::detail;

/// What a capture of one kind of bus should hold.
struct bus_layout {
    enum class family : std::uint8_t { scsi, st506, wren };

    family kind = family::scsi;
    /// Its scope in a VCD, and the prefix of its rules.
    std::string_view scope;
    const verify::rule_table* rules = nullptr;
    /// Cable 0.
    std::vector<line_group> lines;
    /// Cables 1 and up.
    std::vector<line_group> data_lines;
    std::size_t data_cables = 0;
    scsi::standard standard = scsi::standard::sasi;
    bool wide = false;

    const std::vector<line_group>& lines_of(std::size_t cable) const {
        return cable == 0 || kind == family::scsi ? lines : data_lines;
    }
    /// "req_n", "data1.read_data".
    static std::string name_of(std::size_t cable, const line_group& group);
};

/// Takes a name of the command line. Throws input_error.
bus_layout layout_of(std::string_view bus);

bus_layout scsi_layout(scsi::standard standard, bool wide = false);

/// The lines that a rule needs.
std::vector<std::string> needs_of(const bus_layout& bus, const verify::rule& row);

}  // namespace platter::capture::detail
