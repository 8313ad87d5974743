#pragma once

#include <cstdint>

namespace platter::controller {

enum class board_fault : std::uint8_t {
    /// One bit of the buffer is stuck at 1.
    bad_ram,
    /// One bit of the EPROM has flipped.
    bad_rom,
    /// One bit of the register that checks data fields is stuck at 1.
    bad_ecc,
};

}  // namespace platter::controller
