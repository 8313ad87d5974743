#pragma once

#include <platter/scsi/detail/lines.h>

#include <algorithm>

namespace platter::scsi::detail {

/// A target's half of each asynchronous REQ/ACK handshake.
struct target_pace {
    /// From the start of a byte's cycle, when inbound data is driven, to REQ.
    duration req_delay{};
    /// From ACK to the negation of REQ.
    duration req_release{};
    /// The least time from one cycle's start to the next.
    duration period{};
};

struct initiator_pace {
    /// From REQ, when outbound data is driven, to ACK.
    duration ack_delay{};
    /// From the negation of REQ to that of ACK.
    duration ack_release{};
    bool parity = false;
};

/// Some bytes of one phase.
struct burst {
    phase kind = phase::command;
    std::uint8_t* data = nullptr;
    std::size_t size = 0;
    /// When the first byte's cycle starts.
    duration start{};
    target_pace pace;
};

/// When the edges of a burst come, which at pins follows from the two state machines.
class burst_timing {
public:
    burst_timing(const burst& bytes, const initiator_pace& host, duration cable_delay)
        : start_(bytes.start),
          to_req_(bytes.pace.req_delay + cable_delay),
          cycle_(to_req_ + host.ack_delay + bytes.pace.req_release + host.ack_release +
                 3 * cable_delay),
          period_(std::max(cycle_, bytes.pace.period)) {}

    duration cycle_start(std::size_t byte) const {
        return start_ + static_cast<std::int64_t>(byte) * period_;
    }
    /// At the initiator.
    duration req_seen(std::size_t byte) const { return cycle_start(byte) + to_req_; }
    /// At the target.
    duration ack_gone(std::size_t byte) const { return cycle_start(byte) + cycle_; }

    std::size_t requests_before(duration time) const {
        return time > req_seen(0) ? (time - req_seen(0) - duration{1}) / period_ + 1 : 0;
    }

private:
    duration start_;
    duration to_req_;
    duration cycle_;
    duration period_;
};

}  // namespace platter::scsi::detail
