#pragma once

#include <platter/scsi/detail/link/bus_port.h>

namespace platter::scsi::detail {

/// What our devices wait. Each is at or a little above the least that CDC 77738386 §11.2 allows.
namespace delay {
inline constexpr duration bus_free_detection = 400ns;
inline constexpr duration bus_free_to_drive = 1250ns;
inline constexpr duration arbitration = 2250ns;
/// Conner 501-072 Table 5-9 asks for 2.4 us.
inline constexpr duration scsi2_arbitration = 2450ns;
inline constexpr duration after_winning = 1250ns;
inline constexpr duration bus_settle = 450ns;
inline constexpr duration two_deskews = 150ns;
inline constexpr duration selection_timeout = 250ms + 10us;
inline constexpr duration selection_abort = 201us;
}  // namespace delay

/// Gets the bus and calls another device, for an initiator or a target, at either level. Its waits
/// are for a thread, and each returns false once `interrupted` holds.
class contender {
public:
    contender(bus_port& port, std::function<bool()> interrupted)
        : port_(port), interrupted_(std::move(interrupted)) {}

    /// Call it whenever the port's control lines change.
    void note_control();
    /// Has the waits look at their conditions again.
    void wake() { changed_.notify(sc_core::SC_ZERO_TIME); }
    /// The bus does not count as free before then. Call wake() when the time comes.
    void stay_off_until(duration time) { stay_off_until_ = time; }

    /// Also returns false at the deadline.
    template <class Condition>
    bool await(duration deadline, Condition condition) {
        auto over = [&] { return interrupted_() || condition(); };
        awaited_ = &over;
        is_over_ = [](void* held) -> bool { return (*static_cast<decltype(over)*>(held))(); };
        bool came = over();
        for (; !came && clock_.now() < deadline; came = over()) {
            clock_.sleep_on(changed_, deadline);
        }
        is_over_ = nullptr;
        return came && !interrupted_();
    }
    bool pause(duration length);
    bool await_free_for(duration length);

    /// Tries until it has won. `began` is when it first drove BSY.
    bool arbitrate(unsigned id, bool scsi2, duration& began);
    /// After winning: puts the IDs, and ATN or I/O, on the bus, and lets go of BSY.
    bool call(line_set lines);
    /// Waits for BSY, and goes through the time-out procedure if none comes.
    bool await_answer();

private:
    bus_port& port_;
    std::function<bool()> interrupted_;
    kernel_clock clock_;
    sc_core::sc_event changed_;
    /// The wait under way. Most changes of the lines do not end it, and need not wake its thread.
    bool (*is_over_)(void*) = nullptr;
    void* awaited_ = nullptr;
    duration free_since_{};
    duration stay_off_until_{};
};

}  // namespace platter::scsi::detail
