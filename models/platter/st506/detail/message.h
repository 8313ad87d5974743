#pragma once

#include <platter/codec/detail/field_reader.h>
#include <platter/st506/detail/lines.h>

namespace platter::st506::detail {

/// One transaction on the cables at tlm. Command lines go as they are; index and the data lines,
/// which would cost events all the time, go as questions and whole fields.
struct message {
    enum class kind : std::uint8_t {
        /// To the drives: `lines` are the control lines now.
        control,
        /// To the drives: the selected one adds its status to `lines`, and gives the index times.
        sense,
        /// To the selected drive: returns with `found` when a field has passed, or at `deadline`.
        read_field,
        /// To the selected drive: what the write line carries until write gate drops.
        write,
        /// To the controller: a `sense` may now give another answer.
        changed,
    };

    explicit message(kind request) : what(request) {}

    kind what;
    line_set lines = 0;
    duration last_index = duration::min();
    duration next_index = never;
    std::size_t length = 0;
    duration deadline{};
    std::optional<field> found;
    const mfm::waveform* pulses = nullptr;
};

}  // namespace platter::st506::detail
