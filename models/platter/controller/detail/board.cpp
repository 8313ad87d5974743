#include <platter/controller/detail/board.h>
#include <platter/controller/detail/timing.h>
#include <platter/core/detail/random.h>

namespace platter::controller::detail {

common_board::common_board(scsi::connector& plug, unsigned id, bool pulse_selection,
                           const conditions& run, std::string_view device)
    : host("host_port", plug,
           {id,
            pulse_selection ? std::optional(timing::select_latch) : std::nullopt,
            timing::selection_response,
            timing::phase_change,
            {ranged_delay(timing::data_setup, run, device, "data_setup").next(),
             timing::req_release, timing::byte_period}},
           run, cpu.interrupt) {}

void common_board::complete(sequencer& chip, firmware& code) {
    sequencer_ = &chip;
    firmware_ = &code;
    cpu.host_bus.socket.bind(host.registers.socket);
    cpu.disk_bus.socket.bind(chip.registers.socket);
    cpu.buffer_bus.socket.bind(buffer.processor_window.socket);
    host.buffer_bus.socket.bind(buffer.host_port.socket);
    chip.buffer_bus.socket.bind(buffer.disk_port.socket);
    cpu.load([&code] { code.run(); });
}

fault common_board::make_fault(board_fault kind) {
    if (kind == board_fault::bad_ram) {
        return buffer.stuck_bit.make(true);
    }
    return (kind == board_fault::bad_rom ? cpu.flipped_rom_bit : sequencer_->stuck_ecc_bit)
        .make(true);
}

void common_board::trace(vcd_writer& vcd, const std::string& scope) {
    cpu.state.attach(vcd.internals(), scope, "firmware_state");
    sequencer_->last_sector.attach(vcd.internals(), scope, "sector", 8);
    firmware_->traced_sense.attach(vcd.internals(), scope, "sense", 8);
}

}  // namespace platter::controller::detail
