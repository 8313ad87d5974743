#pragma once

#include <platter/controller/detail/board.h>
#include <platter/controller/detail/wren/wren_firmware.h>
#include <platter/controller/detail/wren/wren_sequencer.h>
#include <platter/controller/wren_controller.h>

namespace platter::controller::detail {

/// The WREN controller's block diagram.
struct wren_board : common_board {
    wren_board(wren_controller& owner, const wren_controller_options& options);

    wren::sector_format format;
    std::unique_ptr<nrz_channel> channel;
    wren_sequencer disk;
    host_driver host_routines{cpu};
    wren_driver drive_routines;
    wren_firmware program;
};

}  // namespace platter::controller::detail
