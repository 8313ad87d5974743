#include <platter/scsi/detail/link/contender.h>

namespace platter::scsi::detail {

void contender::note_control() {
    if ((port_.sensed() & (line::bsy | line::sel | line::rst)) != 0) {
        free_since_ = never;
    } else if (free_since_ == never) {
        free_since_ = clock_.now();
    }
    if (is_over_ != nullptr && is_over_(awaited_)) {
        wake();
    }
}

bool contender::pause(duration length) {
    await(clock_.now() + length, [] { return false; });
    return !interrupted_();
}

bool contender::await_free_for(duration length) {
    while (await(never, [&] { return free_since_ != never && clock_.now() >= stay_off_until_; })) {
        const duration since = free_since_;
        if (!await(since + length, [&] { return free_since_ != since; })) {
            return !interrupted_();
        }
    }
    return false;
}

// CDC 77738386 §12.1.2. A device that has seen the bus free joins in even if another is quicker.
bool contender::arbitrate(unsigned id, bool scsi2, duration& began) {
    constexpr duration reaction = 100ns;
    const line_set own = line_set{1} << id;
    const auto taken = [this] { return (port_.sensed() & line::sel) != 0; };
    while (await_free_for(delay::bus_free_detection)) {
        const duration joins =
            std::max(free_since_ + delay::bus_free_to_drive, clock_.now() + reaction);
        if (await(joins, taken) || interrupted_()) {
            continue;
        }
        began = std::min(began, clock_.now());
        port_.drive(line::bsy | line::data, line::bsy | own);
        if (!await(clock_.now() + (scsi2 ? delay::scsi2_arbitration : delay::arbitration), taken) &&
            !interrupted_() && !outranked(own, port_.sensed())) {
            port_.drive(line::sel, line::sel);
            return pause(delay::after_winning);
        }
        port_.drive(line::bsy | line::data, 0);
    }
    return false;
}

// §12.1.3.2 and §12.1.4.1
bool contender::call(line_set lines) {
    port_.drive(line::data | line::atn | line::io, lines);
    if (!pause(delay::two_deskews)) {
        return false;
    }
    port_.drive(line::bsy, 0);
    return pause(delay::bus_settle);
}

// §12.1.3.5 and §12.1.4.2
bool contender::await_answer() {
    const auto answered = [this] { return (port_.sensed() & line::bsy) != 0; };
    // In two parts, so that an answer leaves no far time-out in the kernel's queue.
    const duration began = clock_.now();
    if (await(began + delay::selection_abort, answered) ||
        await(began + delay::selection_timeout, answered)) {
        return true;
    }
    port_.drive(line::data, 0);
    return await(clock_.now() + delay::selection_abort, answered);
}

}  // namespace platter::scsi::detail
