#pragma once

#include <platter/capture/detail/feed.h>

namespace platter::capture::detail {

/// Gathers step pulses into seeks, on either kind of command cable.
class seek_log {
public:
    struct instant {
        duration now{};
        /// None if no drive is selected.
        std::optional<unsigned> unit;
        bool stepped = false;
        bool inward = false;
        bool returned_to_zero = false;
        /// SEEK COMPLETE, or DRIVE READY.
        bool settled = true;
    };

    explicit seek_log(traffic_listener& listener) : listener_(listener) {}

    void sample(const instant& lines);
    void finish();

private:
    struct open_seek {
        seek_record record;
        duration last_pulse{};
        bool seen_busy = false;
    };

    void close(std::optional<open_seek>& seek);

    traffic_listener& listener_;
    std::array<std::optional<open_seek>, 4> drives_;
    std::optional<unsigned> unit_;
    duration selected_at_{};
    bool was_settled_ = true;
};

}  // namespace platter::capture::detail
