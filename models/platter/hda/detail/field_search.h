#pragma once

#include <platter/codec/detail/field_reader.h>
#include <platter/hda/detail/heads.h>

namespace platter::detail {

/// What a field_reader on the read line would get, worked out with no event per pulse.
///
/// A field that lies cleanly within one run of cells is taken straight from them. Anything else
/// goes through the same field_reader as at pins, so the two levels cannot disagree.
class field_search {
public:
    struct outcome {
        std::optional<field> found;
        duration time{};
    };

    field_search(std::size_t length, duration now, duration deadline)
        : reader_(length, now, deadline), length_(length), heard_until_(now) {}

    /// If nothing changes. The heads give pulses after `valid_from`, which may be `never`.
    outcome predict(heads& source, duration valid_from) const;

    /// Takes in the pulses so far, because something is about to change.
    void catch_up(heads& source, duration valid_from, duration now);

private:
    std::optional<outcome> predict_from_cells(heads& source, duration from) const;

    field_reader reader_;
    std::size_t length_;
    duration heard_until_;
    bool heard_nothing_ = true;
};

}  // namespace platter::detail
