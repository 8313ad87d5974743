#pragma once

#include <platter/controller/board_fault.h>
#include <platter/controller/detail/buffer.h>
#include <platter/controller/detail/firmware/firmware.h>
#include <platter/controller/detail/host_port.h>
#include <platter/controller/detail/sequencer.h>
#include <platter/core/vcd_writer.h>

namespace platter::controller::detail {

/// What every controller's block diagram has: a microprocessor, a buffer and a SASI host port.
struct common_board {
    common_board(scsi::connector& plug, unsigned id, bool pulse_selection, const conditions& run,
                 std::string_view device);

    /// Wires in the disk side, and loads the program.
    void complete(sequencer& chip, firmware& code);
    fault make_fault(board_fault kind);
    void trace(vcd_writer& vcd, const std::string& scope);

    microprocessor cpu{"microprocessor"};
    sector_buffer buffer{"buffer"};
    host_port host;

private:
    sequencer* sequencer_ = nullptr;
    firmware* firmware_ = nullptr;
};

}  // namespace platter::controller::detail
