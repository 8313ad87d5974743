#include <platter/controller/detail/shugart/board.h>
#include <platter/controller/shugart_1610.h>

namespace platter::controller {

detail::board::board(shugart_1610& owner, const shugart_1610_options& options)
    : common_board(owner.bus_connector(), options.jumpers.id, options.jumpers.pulse_selection,
                   options.run, owner.name()),
      format(load_track_format("shugart-1610-3", options.jumpers.sector_bytes)),
      channel(endec::create(owner.drive_connector(), options.run, cpu.interrupt)),
      disk("sequencer", *channel, format, options.run, cpu.interrupt),
      program(cpu, host_routines, drive_routines, format, owner.faults(), options.cold_start) {
    complete(disk, program);
    if (!options.jumpers.software_reset) {
        host.on_bus_reset = [this] {
            disk.reset();
            cpu.reset();
        };
    }
}

shugart_1610::shugart_1610(const sc_core::sc_module_name& name, const shugart_1610_options& options)
    : sc_module(name), bus_(options.bus_link, "bus"), drives_(options.cable_link, "cables") {
    const shugart_1610_jumpers& jumpers = options.jumpers;
    if (jumpers.id > 7 || (jumpers.sector_bytes != 256 && jumpers.sector_bytes != 512)) {
        detail::report_misuse("a 1610-3 needs an ID from 0 to 7, and sectors of 256 or 512 bytes");
    }
    board_ = std::make_unique<detail::board>(*this, options);
}

shugart_1610::~shugart_1610() = default;

fault shugart_1610::make_fault(board_fault kind) {
    return board_->make_fault(kind);
}

void shugart_1610::trace(vcd_writer& vcd, const std::string& scope) {
    board_->trace(vcd, scope);
}

}  // namespace platter::controller
