#include <platter/capture/detail/seek_log.h>

#include <utility>

namespace platter::capture::detail {

void seek_log::sample(const instant& lines) {
    // Longer than any step period.
    constexpr duration longest_pause = 30ms;
    // Status that is younger than this may be only the drive's gates opening.
    constexpr duration gate_time = 1us;
    const bool was_busy = !std::exchange(was_settled_, lines.settled);
    if (std::exchange(unit_, lines.unit) != lines.unit) {
        selected_at_ = lines.now;
    }
    if (!lines.unit) {
        return;
    }
    std::optional<open_seek>& seek = drives_[*lines.unit];
    const bool fresh = lines.now - selected_at_ <= gate_time;
    if (seek && lines.settled && (seek->seen_busy || (was_busy && !fresh))) {
        seek->record.end = fresh ? std::nullopt : std::optional(lines.now);
        close(seek);
    }
    if (lines.stepped || lines.returned_to_zero) {
        const int step = lines.inward ? 1 : -1;
        if (seek && (lines.returned_to_zero || seek->record.steps * step <= 0 ||
                     lines.now - seek->last_pulse > longest_pause)) {
            close(seek);
        }
        open_seek& running = seek ? *seek : seek.emplace(open_seek{{lines.now, {}, *lines.unit}});
        running.record.steps += lines.returned_to_zero ? 0 : step;
        running.last_pulse = lines.now;
    }
    if (seek && !lines.settled && !fresh) {
        seek->seen_busy = true;
    }
}

void seek_log::close(std::optional<open_seek>& seek) {
    if (seek) {
        listener_.on_seek(seek->record);
    }
    seek.reset();
}

void seek_log::finish() {
    for (std::optional<open_seek>& seek : drives_) {
        close(seek);
    }
}

}  // namespace platter::capture::detail
