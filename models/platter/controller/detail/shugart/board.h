#pragma once

#include <platter/controller/detail/board.h>
#include <platter/controller/detail/shugart/shugart_firmware.h>
#include <platter/controller/detail/shugart/st506_sequencer.h>
#include <platter/controller/shugart_1610.h>

namespace platter::controller::detail {

/// The 1610-3's block diagram.
struct board : common_board {
    board(shugart_1610& owner, const shugart_1610_options& options);

    track_format format;
    std::unique_ptr<endec> channel;
    st506_sequencer disk;
    host_driver host_routines{cpu};
    st506_driver drive_routines{cpu, host_routines, format};
    shugart_firmware program;
};

}  // namespace platter::controller::detail
