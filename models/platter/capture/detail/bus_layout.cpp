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

#include <algorithm>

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
            2,
            {{"select_n", "single_select outputs_gated"},
             {"select_n data.selected_n", "drive_selected"},
             {"step_n",
              "step_width buffered_step_period slow_step_period shugart_step_width "
              "shugart_step_period"},
             {"step_n direction_in_n", "direction_setup shugart_direction_setup"},
             {"step_n seek_complete_n", "seek_complete_drop seek_timeout"},
             {"step_n direction_in_n seek_complete_n track0_n", "track0"},
             {"write_gate_n seek_complete_n", "write_while_seeking"},
             {"write_gate_n write_fault_n", "write_fault"},
             {"write_gate_n data.write_data",
              "write_gate_to_data write_pulse_width write_pulse_spacing"},
             {"index_n", "index_period index_width"},
             {"head_n write_gate_n seek_complete_n data.read_data", "head_switch_time"},
             {"write_gate_n seek_complete_n data.read_data", "write_to_read_time"},
             {"data.read_data", "read_pulse_width"}}};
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
            3,
            {{"select_n", "single_select command_unselected deselect_time"},
             {"select_n data.unit_ready_n", "select_before_ready"},
             {"select_n ready_n data.unit_ready_n", "ready_valid"},
             {"select_n index_n byte_clock_n data.index_n data.byte_clock_n", "select_time"},
             {"select_n step_n", "select_to_step step_to_deselect"},
             {"select_n write_enable_n", "write_to_deselect"},
             {"select_n offset_strobe_n", "select_to_offset offset_to_deselect"},
             {"step_n", "step_width step_gap step_period"},
             {"step_n direction_n", "direction_setup direction_hold"},
             {"step_n direction_n ready_n",
              "slow_step step_when_not_ready step_to_busy one_track_seek_time seek_time"},
             {"rtz_n", "rtz_width"},
             {"rtz_n ready_n", "rtz_to_busy rtz_time"},
             {"step_n rtz_n ready_n", "ready_steady"},
             {"head_n", "invalid_head enable_to_head"},
             {"head_n read_enable_n", "head_to_read"},
             {"head_n write_enable_n", "head_to_write"},
             {"offset_strobe_n", "offset_settle seek_in_offset"},
             {"offset_strobe_n write_enable_n", "write_in_offset"},
             {"offset_strobe_n read_enable_n", "offset_before_reread offset_during_read"},
             {"offset_strobe_n early_plus_n late_minus_n",
              "offset_direction offset_setup offset_hold strobe_during_read"},
             {"early_plus_n late_minus_n", "early_with_late"},
             {"read_enable_n write_enable_n", "read_with_write read_to_write write_to_read"},
             {"write_enable_n ready_n", "write_when_not_ready"},
             {"write_enable_n data.write_clock", "write_clock_lead write_clock_period"},
             {"write_enable_n data.write_clock data.write_data", "write_data_setup"},
             {"write_enable_n write_fault_n data.write_clock", "write_fault"},
             {"write_fault_n rtz_n", "write_fault_latched write_fault_reset"},
             {"data.index_n", "index_period index_width"},
             {"data.byte_clock_n", "byte_clock_period"},
             {"data.index_n data.byte_clock_n", "byte_clock_count"},
             {"read_enable_n data.byte_clock_n data.servo_read_clock", "clocks_per_byte"},
             {"data.servo_read_clock", "clock_pulse_width"},
             {"read_enable_n data.servo_read_clock",
              "clock_period clock_gap servo_clock_valid clock_symmetry"},
             {"read_enable_n data.read_data", "read_data_idle"},
             {"read_enable_n data.servo_read_clock data.read_data", "read_data_setup"},
             {"read_enable_n data.index_n data.byte_clock_n data.servo_read_clock data.read_data",
              "read_enable_timing read_sync_field read_to_splice splice_to_read read_clock_valid"},
             {"read_enable_n write_enable_n data.index_n data.byte_clock_n data.servo_read_clock "
              "data.read_data data.write_clock data.write_data",
              "address_before_write write_sync_field write_pad write_read_delay"},
             {"drivers", "read_across_splice"}}};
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
    bus.needs = {
        {"rst_n", "reset_hold_time bus_clear_delay"},
        {"req_n", "bus_settle_delay"},
        {"bsy_n sel_n req_n db_n", "shugart_transfer_period"},
        {"bsy_n sel_n req_n ack_n msg_n cd_n io_n db_n", "wren_iv_transfer_period"},
        {"req_n ack_n", "req_assertion ack_assertion req_negation ack_negation phase_hold"},
        {"req_n ack_n io_n db_n", "data_setup data_hold shugart_data_setup scsi1_data_setup"},
        {"bsy_n sel_n req_n ack_n io_n db_n dbp_n dbp1_n", "parity"},
        {"req_n msg_n cd_n io_n", "reserved_phase"},
        {"bsy_n sel_n",
         "signal_source bus_free_release bus_free_to_selection selection_pulse_width "
         "selection_response_time selection_abort_time selection_release sel_in_transfer "
         "bus_free_delay bus_set_delay arbitration_delay arbitration_release arbitration_hold "
         "selection_settle scsi1_arbitration_delay"},
        {"bsy_n sel_n db_n",
         "selection_deskew selection_ids selection_hold invalid_selection selection_timeout_delay "
         "selection_timeout_procedure arbitration_id"},
        {"bsy_n sel_n db_n drivers", "arbitration_priority"},
        {"bsy_n sel_n io_n db_n", "reselection_ids"},
        {"bsy_n sel_n atn_n", "attention_phase"},
        {"bsy_n sel_n req_n ack_n", "bsy_hold"},
        {"bsy_n sel_n req_n msg_n cd_n io_n", "phase_sequence shugart_first_req"},
        {"bsy_n sel_n io_n db_n drivers", "data_release_delay bus_turnaround target_data_release"},
        {"bsy_n sel_n io_n drivers", "reselection_bsy reselection_release"},
        {"bsy_n sel_n req_n ack_n msg_n cd_n io_n db_n",
         "unexpected_bus_free shugart_sequence unexpected_reselection assertion_period "
         "negation_period transfer_period hold_time req_ack_offset req_ack_count "
         "message_direction reselection_identify identify_bits disconnect_privilege "
         "save_data_pointer status_before_complete bus_free_after_message restore_pointers "
         "message_parity_error message_resend sync_negotiation wren_iv_sync_terms "
         "transmit_assertion_period transmit_negation_period transmit_setup_time "
         "transmit_hold_time "
         "receive_assertion_period receive_negation_period receive_setup_time receive_hold_time "
         "fast_transmit_assertion_period fast_transmit_negation_period fast_transmit_setup_time "
         "fast_transmit_hold_time fast_receive_assertion_period fast_receive_negation_period "
         "fast_receive_setup_time fast_receive_hold_time wide_negotiation wide_residue queue_tag "
         "linked_status"},
        {"bsy_n sel_n req_n ack_n msg_n cd_n io_n db_n atn_n",
         "attention_negation message_out_phase message_out_length message_retry "
         "message_incomplete first_message wren_iv_attention"},
    };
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

std::vector<std::string_view> words_of(std::string_view text) {
    std::vector<std::string_view> found;
    while (!text.empty()) {
        found.push_back(text.substr(0, text.find(' ')));
        text.remove_prefix(std::min(found.back().size() + 1, text.size()));
    }
    return found;
}

std::vector<std::string> needs_of(const bus_layout& bus, std::string_view rule_id) {
    for (const rule_needs& row : bus.needs) {
        const auto ids = words_of(row.rules);
        if (std::count(ids.begin(), ids.end(), rule_id.substr(bus.scope.size() + 1)) != 0) {
            const auto lines = words_of(row.lines);
            return {lines.begin(), lines.end()};
        }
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

std::vector<std::string> lines_of_rule(std::string_view rule_id) {
    const std::string_view prefix = rule_id.substr(0, rule_id.find('.'));
    if (prefix == "capture" || rule_id == "scsi.signal_source") {
        return {};
    }
    std::vector<std::string> lines = needs_of(
        prefix == "scsi" ? scsi_layout(scsi::standard::scsi2, true) : layout_of(prefix), rule_id);
    lines.erase(std::remove(lines.begin(), lines.end(), drivers), lines.end());
    // These can be judged with any of the phase lines missing, and are about them all the same.
    if (rule_id == "scsi.bus_settle_delay" || rule_id == "scsi.phase_hold") {
        lines.insert(lines.end(), {"msg_n", "cd_n", "io_n"});
    }
    return lines;
}

}  // namespace platter::capture::detail
