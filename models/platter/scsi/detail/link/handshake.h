#pragma once

#include <platter/scsi/detail/protocol/lines.h>

#include <algorithm>

namespace platter::scsi::detail {

/// A target's half of each REQ/ACK handshake.
struct target_pace {
    /// From the start of a byte's cycle, when inbound data is driven, to REQ.
    duration req_delay{};
    /// To the negation of REQ: from ACK, or if synchronous from REQ.
    duration req_release{};
    /// The least time from one cycle's start to the next.
    duration period{};
    /// Above 0, the transfer is synchronous.
    unsigned offset = 0;
    bool parity = false;
    /// The bytes of one handshake: 1, or 2 in a wide data phase.
    unsigned width = 1;
};

struct initiator_pace {
    /// From REQ, when outbound data is driven, to ACK.
    duration ack_delay{};
    /// From the negation of REQ to that of ACK.
    duration ack_release{};
    bool parity = false;
    /// The part of ack_delay that slows a synchronous transfer too.
    duration slowness{};
};

/// One side's synchronous strobe. It meets CDC 77738386 §12.1.5.2 at periods from 200 ns, and the
/// fast column of Conner 501-072 Table 5-9 below that.
struct sync_pulse {
    explicit sync_pulse(duration agreed, duration slowness = {})
        : setup((agreed < 200ns ? 40ns : 90ns) + slowness),
          width(agreed < 200ns ? 50ns : 105ns),
          period(std::max(agreed, setup + width)) {}

    duration setup;
    duration width;
    duration period;
};

/// `size` handshakes of one phase.
struct burst {
    phase kind = phase::command;
    std::uint8_t* data = nullptr;
    std::size_t size = 0;
    /// When the first byte's cycle starts.
    duration start{};
    target_pace pace;
    /// Inverts the parity line under inbound bytes.
    bool bad_parity = false;

    line_set lines_of_word(std::size_t word) const {
        return word_lines(data + word * pace.width, pace.width, pace.parity) ^
               (bad_parity ? line::dbp : 0);
    }
    /// Returns whether its parity was good.
    bool take_word(std::size_t word, line_set lines) const {
        store_word(lines, data + word * pace.width, pace.width);
        return word_is_sound(lines, pace.width);
    }
    void skip(std::size_t words) {
        data += words * pace.width;
        size -= words;
    }
};

/// What a target knows once the last ACK has gone.
struct burst_end {
    duration last_cycle{};
    /// Of any outbound byte.
    bool bad_parity = false;
    bool attention = false;
};

/// When the edges of a burst come, which at pins follows from the two state machines.
class burst_timing {
public:
    burst_timing(const burst& bytes, const initiator_pace& host, duration cable_delay)
        : start_(bytes.start), to_req_(bytes.pace.req_delay + cable_delay) {
        if (bytes.pace.offset == 0) {
            cycle_ = to_req_ + host.ack_delay + bytes.pace.req_release + host.ack_release +
                     3 * cable_delay;
            period_ = window_period_ = std::max(cycle_, bytes.pace.period);
            return;
        }
        const sync_pulse ack(bytes.pace.period, host.slowness);
        const duration round_trip = to_req_ + ack.setup + cable_delay;
        window_ = bytes.pace.offset;
        cycle_ = round_trip + ack.width;
        period_ = ack.period;
        window_period_ = std::max(window_ * period_, round_trip);
    }

    duration cycle_start(std::size_t byte) const {
        const auto count = static_cast<std::int64_t>(byte);
        if (window_period_ == window_ * period_) {
            return start_ + count * period_;
        }
        return start_ + count / window_ * window_period_ + count % window_ * period_;
    }
    /// When the initiator turns to the byte.
    duration req_seen(std::size_t byte) const { return cycle_start(byte) + to_req_; }
    /// At the target.
    duration ack_gone(std::size_t byte) const { return cycle_start(byte) + cycle_; }

    std::size_t requests_before(duration time) const {
        if (time <= req_seen(0)) {
            return 0;
        }
        const duration since = time - req_seen(0) - duration{1};
        return since / window_period_ * window_ +
               std::min(since % window_period_ / period_ + 1, window_);
    }

private:
    duration start_;
    duration to_req_;
    duration cycle_{};
    duration period_{};
    /// So many bytes go at period_, and then wait for the first one's ACK.
    std::int64_t window_ = 1;
    duration window_period_{};
};

}  // namespace platter::scsi::detail
