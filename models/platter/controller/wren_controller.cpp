#include <platter/controller/detail/wren/board.h>
#include <platter/controller/wren_controller.h>

#include <algorithm>

namespace platter::controller {

// RST never stops the sequencer, since to cut a write short would break the drive's rules. The
// firmware sees it between operations, as a 1610-3's does with its software reset.
detail::wren_board::wren_board(wren_controller& owner, const wren_controller_options& options)
    : common_board(owner.bus_connector(), options.id, false, options.run, owner.name()),
      format(wren::sector_format::of(options.sector_bytes)),
      channel(nrz_channel::create(owner.drive_connector(), cpu.interrupt)),
      disk("sequencer", *channel, format, options.run, cpu.interrupt),
      drive_routines(cpu, host_routines, format, options.drives),
      program(cpu, host_routines, drive_routines, owner.faults(), options.cold_start) {
    complete(disk, program);
}

wren_controller::wren_controller(const sc_core::sc_module_name& name,
                                 const wren_controller_options& options)
    : sc_module(name), bus_(options.bus_link, "bus"), drives_(options.cable_link, "cables") {
    if (options.id > 7 || (options.sector_bytes != 256 && options.sector_bytes != 512) ||
        !std::all_of(options.drives.begin(), options.drives.end(),
                     [](const wren::geometry& size) { return size.is_valid(); })) {
        detail::report_misuse(
            "a WREN controller needs an ID from 0 to 7, sectors of 256 or 512 bytes, and a valid "
            "geometry for each drive");
    }
    board_ = std::make_unique<detail::wren_board>(*this, options);
}

wren_controller::~wren_controller() = default;

fault wren_controller::make_fault(board_fault kind) {
    return board_->make_fault(kind);
}

void wren_controller::trace(vcd_writer& vcd, const std::string& scope) {
    board_->trace(vcd, scope);
}

}  // namespace platter::controller
