#include <platter/base/detail/text.h>
#include <platter/base/error.h>
#include <platter/capture/detail/bus_layout.h>
#include <platter/scsi/detail/protocol/lines.h>
#include <platter/scsi/profile.h>
#include <platter/st506/detail/lines.h>
#include <platter/st506/profile.h>
#include <platter/wren/detail/lines.h>
#include <platter/wren/profile.h>

#include <fmt/core.h>

namespace platter::capture::detail {
namespace {

bus_layout st506_layout() {
    namespace line = st506::detail::line;
    namespace data = st506::detail::data_line;
    return {bus_layout::family::st506,
            "st506",
            &st506::rules(),
            {{"select_n", line::select},
             {"head_n", line::head},
             {"direction_in_n", line::direction_in},
             {"step_n", line::step},
             {"write_gate_n", line::write_gate},
             {"reduce_write_current_n", line::reduce_write_current},
             {"seek_complete_n", line::seek_complete},
             {"track0_n", line::track0},
             {"write_fault_n", line::write_fault},
             {"index_n", line::index},
             {"ready_n", line::ready}},
            {{"selected_n", data::selected},
             {"write_data", data::write_data},
             {"read_data", data::read_data}},
            2};
}

bus_layout wren_layout() {
    namespace line = wren::detail::line;
    namespace data = wren::detail::data_line;
    return {bus_layout::family::wren,
            "wren",
            &wren::rules(),
            {{"select_n", line::select},
             {"head_n", line::head},
             {"direction_n", line::direction},
             {"step_n", line::step},
             {"rtz_n", line::rtz},
             {"read_enable_n", line::read_enable},
             {"write_enable_n", line::write_enable},
             {"offset_strobe_n", line::offset_strobe},
             {"early_plus_n", line::early_plus},
             {"late_minus_n", line::late_minus},
             {"ready_n", line::ready},
             {"index_n", line::index},
             {"byte_clock_n", line::byte_clock},
             {"write_fault_n", line::write_fault}},
            {{"unit_ready_n", data::unit_ready},
             {"index_n", data::index},
             {"byte_clock_n", data::byte_clock},
             {"servo_read_clock", data::clock},
             {"read_data", data::read_data},
             {"write_clock", data::write_clock},
             {"write_data", data::write_data}},
            3};
}

}  // namespace

bus_layout scsi_layout(scsi::standard standard, bool wide) {
    namespace line = scsi::detail::line;
    bus_layout bus;
    bus.standard = standard;
    bus.wide = wide;
    bus.scope = "scsi";
    bus.rules = &scsi::rules_of(standard);
    bus.lines = {
        {"bsy_n", line::bsy}, {"sel_n", line::sel}, {"rst_n", line::rst},
        {"req_n", line::req}, {"ack_n", line::ack}, {"msg_n", line::msg},
        {"cd_n", line::cd},   {"io_n", line::io},   {"db_n", wide ? line::db_wide : line::db}};
    if (standard != scsi::standard::sasi) {
        bus.lines.insert(bus.lines.end(), {{"atn_n", line::atn}, {"dbp_n", line::dbp}});
    }
    if (wide) {
        bus.lines.push_back({"dbp1_n", line::dbp1});
    }
    return bus;
}

std::string bus_layout::name_of(std::size_t cable, const line_group& group) {
    return cable == 0 ? std::string(group.name) : fmt::format("data{}.{}", cable - 1, group.name);
}

bus_layout layout_of(std::string_view bus) {
    const std::string name = lower_case(bus);
    if (name == "sasi" || name == "scsi1") {
        return scsi_layout(name == "sasi" ? scsi::standard::sasi : scsi::standard::scsi1);
    }
    if (name == "scsi2") {
        return scsi_layout(scsi::standard::scsi2);
    }
    if (name == "st506" || name == "wren") {
        return name == "st506" ? st506_layout() : wren_layout();
    }
    throw input_error(fmt::format("--bus: unknown bus {}; {}", in_quotes(bus),
                                  suggest(name, {"sasi", "scsi1", "scsi2", "st506", "wren"})));
}

std::vector<std::string> needs_of(const bus_layout& bus, const verify::rule& row) {
    if (const names stated = words_of(row.lines); !stated.empty()) {
        return {stated.begin(), stated.end()};
    }
    std::vector<std::string> all;
    all.reserve(bus.lines.size() + bus.data_lines.size());
    for (const line_group& group : bus.lines) {
        all.emplace_back(group.name);
    }
    for (const line_group& group : bus.data_lines) {
        all.push_back("data." + std::string(group.name));
    }
    return all;
}

}  // namespace platter::capture::detail
