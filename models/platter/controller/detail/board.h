#pragma once

#include <platter/controller/detail/buffer.h>
#include <platter/controller/detail/firmware/firmware.h>
#include <platter/controller/detail/host_port.h>
#include <platter/controller/detail/sequencer.h>
#include <platter/controller/shugart_1610.h>

namespace platter::controller::detail {

/// The 1610-3's block diagram.
struct board {
    board(shugart_1610& owner, const shugart_1610_options& options);

    track_format format;
    microprocessor cpu{"microprocessor"};
    sector_buffer buffer{"buffer"};
    host_port host;
    std::unique_ptr<endec> channel;
    sequencer disk;
    firmware program;
};

}  // namespace platter::controller::detail
