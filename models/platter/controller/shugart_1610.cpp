#include <platter/controller/detail/board.h>
#include <platter/controller/detail/timing.h>
#include <platter/controller/shugart_1610.h>

namespace platter::controller {
namespace {

scsi::detail::target_traits bus_traits(const shugart_1610_jumpers& jumpers, const conditions& run,
                                       std::string_view device) {
    namespace timing = detail::timing;
    if (jumpers.id > 7 || (jumpers.sector_bytes != 256 && jumpers.sector_bytes != 512)) {
        detail::report_misuse("a 1610-3 needs an ID from 0 to 7, and sectors of 256 or 512 bytes");
    }
    return {jumpers.id,
            jumpers.pulse_selection ? std::optional(timing::select_latch) : std::nullopt,
            timing::selection_response,
            timing::phase_change,
            {detail::ranged_delay(timing::data_setup, run, device, "data_setup").next(),
             timing::req_release, timing::byte_period}};
}

}  // namespace

detail::board::board(shugart_1610& owner, const shugart_1610_options& options)
    : format(load_track_format("shugart-1610-3", options.jumpers.sector_bytes == 256 ? 256 : 512)),
      host("host_port", owner.bus_connector(),
           bus_traits(options.jumpers, options.run, owner.name()), options.run, cpu.interrupt),
      channel(endec::create(owner.drive_connector(), options.run, cpu.interrupt)),
      disk("sequencer", *channel, format, options.run, cpu.interrupt),
      program(cpu, format, owner.faults(), options.cold_start) {
    cpu.host_bus.socket.bind(host.registers.socket);
    cpu.disk_bus.socket.bind(disk.registers.socket);
    cpu.buffer_bus.socket.bind(buffer.processor_window.socket);
    host.buffer_bus.socket.bind(buffer.host_port.socket);
    disk.buffer_bus.socket.bind(buffer.disk_port.socket);
    cpu.load([this] { program.run(); });
    if (!options.jumpers.software_reset) {
        host.on_bus_reset = [this] {
            disk.reset();
            cpu.reset();
        };
    }
}

shugart_1610::shugart_1610(const sc_core::sc_module_name& name, const shugart_1610_options& options)
    : sc_module(name),
      bus_(options.bus_link, "bus"),
      drives_(options.cable_link, "cables"),
      board_(std::make_unique<detail::board>(*this, options)) {}

shugart_1610::~shugart_1610() = default;

fault shugart_1610::make_fault(board_fault kind) {
    if (kind == board_fault::bad_ram) {
        return board_->buffer.stuck_bit.make(true);
    }
    return (kind == board_fault::bad_rom ? board_->cpu.flipped_rom_bit : board_->disk.stuck_ecc_bit)
        .make(true);
}

void shugart_1610::trace(vcd_writer& vcd, const std::string& scope) {
    board_->cpu.state.attach(vcd.internals(), scope, "firmware_state");
    board_->disk.last_sector.attach(vcd.internals(), scope, "sector", 8);
    board_->program.traced_sense.attach(vcd.internals(), scope, "sense", 8);
}

}  // namespace platter::controller
