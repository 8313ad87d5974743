#include <platter/hda/detail/heads.h>

#include <algorithm>

namespace platter::detail {
namespace {

/// Noise keeps this far from real transitions, so that no legal interval has any in it.
constexpr arc noise_clearance = 250;
constexpr arc noise_pitch = 700;

/// A function of angle alone, so that the pieces in which a track is read make no difference.
/// Its intervals are all too long to be mistaken for a field.
arc noise_position(arc number) {
    return number * noise_pitch + (number * 2654435761 >> 8) % (noise_pitch - 450);
}

}  // namespace

void heads::read_arc(arc from, arc to) {
    const track& flux = current_track();
    const arc circumference = disks_.circumference();
    recorded_.assign(1, from - noise_clearance - 1);
    flux.transitions(from - noise_clearance + circumference, circumference, -circumference,
                     recorded_);
    flux.transitions(from - noise_clearance, to + noise_clearance, 0, recorded_);
    flux.transitions(0, to + noise_clearance - circumference, circumference, recorded_);
    recorded_.push_back(to + noise_clearance + 1);

    signal_.clear();
    for (std::size_t i = 1; i < recorded_.size(); ++i) {
        const arc quiet_from = recorded_[i - 1] + noise_clearance;
        const arc quiet_to = recorded_[i] - noise_clearance;
        for (arc n = std::max<arc>(quiet_from, 0) / noise_pitch;
             quiet_from < quiet_to && noise_position(n) < quiet_to; ++n) {
            if (noise_position(n) > quiet_from) {
                signal_.push_back(noise_position(n));
            }
        }
        signal_.push_back(recorded_[i]);
    }
}

void heads::read(duration from, duration to, std::vector<duration>& pulses) {
    const double speed = spindle_.speed();
    const double slowness = 1 / speed;
    for (std::int64_t revolution = spindle_.revolution_at(from); from < to; ++revolution) {
        const duration index = spindle_.index_time(revolution);
        const duration end = std::min(to, spindle_.index_time(revolution + 1));
        read_arc(nearest(in_ns(from - index) * speed) - 2, nearest(in_ns(end - index) * speed) + 2);
        for (const arc position : signal_) {
            const duration time = index + from_ns(static_cast<double>(position) * slowness);
            if (time >= from && time < end) {
                pulses.push_back(time);
            }
        }
        from = end;
    }
}

void heads::write_pulse(duration now) {
    // Bounds the memory of a write gate that never closes.
    constexpr std::size_t most_pulses = 1 << 18;
    if (written_pulses_.size() == most_pulses) {
        end_write(now);
        begin_write(now);
    }
    written_pulses_.push_back(now);
}

span heads::record(duration index, duration from, duration to,
                   const std::optional<mfm::waveform>& waveform) const {
    const auto angle = [&](duration time) { return in_ns(time - index) * spindle_.speed(); };
    const arc end = std::min(nearest(angle(to)), disks_.circumference());
    if (waveform) {
        cell_run run{waveform->code, angle(waveform->start),
                     in_ns(mfm::cell_time) * spindle_.speed(), whole_ns(waveform->precompensation)};
        return span{0, 0, std::move(run)}.slice(nearest(angle(from)), end);
    }
    flux_run flux;
    for (const duration pulse : written_pulses_) {
        if (pulse >= from && pulse < to) {
            flux.push_back(static_cast<std::int32_t>(nearest(angle(pulse))));
        }
    }
    return {nearest(angle(from)), end, std::move(flux)};
}

void heads::end_write(duration now) {
    std::optional<mfm::waveform> folded = mfm::fold(written_pulses_, now);
    if (folded && folded->precompensation % 1ns != 0ns) {
        folded.reset();
    }
    const std::int64_t last = spindle_.revolution_at(now);
    // Whatever came before the last full turn has been written over.
    for (std::int64_t revolution = std::max(spindle_.revolution_at(write_start_), last - 1);
         revolution <= last; ++revolution) {
        const duration index = spindle_.index_time(revolution);
        const duration from = std::max(write_start_, index);
        const duration to = std::min(now, spindle_.index_time(revolution + 1));
        if (from < to) {
            disks_.write(address_, record(index, from, to, waveform_ ? waveform_ : folded));
        }
    }
    written_pulses_.clear();
    write_start_ = never;
}

}  // namespace platter::detail
