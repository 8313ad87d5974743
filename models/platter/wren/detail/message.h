#pragma once

#include <platter/wren/detail/bit_track.h>

namespace platter::wren::detail {

/// Points of a revolution that a controller finds by counting byte clocks from index: `count` of
/// them, `pitch` bytes apart, the first `offset` bytes after index.
struct byte_marks {
    unsigned offset = 0;
    unsigned pitch = track_bytes;
    unsigned count = 1;
};

/// A field to be read. The first one bit must come within `hunt_clocks`, and be `sync_byte`'s.
struct field_request {
    std::uint8_t sync_byte = 0;
    unsigned hunt_clocks = 0;
    std::size_t length = 0;

    unsigned bits_from_first_one() const { return 32 - __builtin_clz(sync_byte); }
};

/// One transaction on the cables at tlm. Command lines go as they are; the clocks and the data
/// lines, which would cost events all the time, go as waits and whole fields.
struct message {
    enum class kind : std::uint8_t {
        /// To the drives: `lines` are the control lines now.
        control,
        /// To the drives: each adds to `lines` and `units_ready`; `unit` gives its last pulses.
        sense,
        /// To the drive `unit`. These three return when they are `done`, or at `deadline`.
        await_mark,
        count_clocks,
        read_field,
        /// To the drive `unit`: what the write data line carries until WRITE ENABLE drops.
        write,
        /// To the controller: `unit`'s bit of `units_ready`, or its status lines, have changed.
        changed,
    };

    explicit message(kind request) : what(request) {}

    kind what;
    unsigned unit = 0;
    line_set lines = 0;
    unsigned units_ready = 0;
    duration last_index = duration::min();
    duration last_byte_clock{};

    duration deadline{};
    bool done = false;
    byte_marks marks;
    unsigned clocks = 0;
    field_request wanted;
    std::optional<bytes> found;
    const cells* bits = nullptr;
};

}  // namespace platter::wren::detail
