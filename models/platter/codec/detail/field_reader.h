#pragma once

#include <platter/codec/detail/data_separator.h>
#include <platter/codec/detail/mfm.h>

#include <optional>

namespace platter::detail {

/// An address mark and the bytes after it.
struct field {
    bytes data;
    /// When the first cell after the field passed the head.
    duration end{};
};

/// Hunts for the next address mark in a stream of read pulses, and assembles its field.
class field_reader {
public:
    /// Takes the pulses after `start`. The mark must have passed before `deadline`.
    field_reader(std::size_t length, duration start, duration deadline);

    /// Returns true once the field is whole, which the first pulse after it shows.
    bool pulse(duration time);

    /// When to stop waiting for pulses: the deadline, or after a mark, when its field is overdue.
    duration expiry() const { return expiry_; }

    /// What was read by the last pulse or by expiry(). Cells that never came count as empty.
    std::optional<field> result() const;

    /// When a field is whole, from its first pulse afterwards, `late` cells past its end.
    static duration end_before(duration pulse, std::size_t late) {
        return pulse - static_cast<std::int64_t>(late) * mfm::cell_time;
    }

private:
    data_separator separator_;
    std::size_t length_;
    duration previous_;
    duration expiry_;
    std::optional<duration> end_;
    std::uint64_t recent_ = 0;
    bool started_ = false;
    /// From the mark's first cell; empty while hunting.
    cells code_;
};

}  // namespace platter::detail
