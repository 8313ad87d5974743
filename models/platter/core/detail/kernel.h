#pragma once

#include <platter/base/time.h>

#include <systemc>

#include <string>
#include <utility>

namespace platter::detail {

/// Reports a mistake in a testbench as an SC_ERROR, and throws if that returns.
[[noreturn]] void report_misuse(const std::string& text);

#ifdef PLATTER_PORTABLE_SYSTEMC
struct kernel_state {
    const sc_core::sc_time& (*time)() = sc_core::sc_time_stamp;
    sc_dt::uint64 (*delta_stamp)() = sc_core::sc_delta_count;
};
#else
/// Reads Accellera's kernel inline, as a call would show on every edge.
struct kernel_state {
    const sc_core::sc_time& time() const { return context->time_stamp(); }
    std::uint64_t delta_stamp() const { return context->change_stamp(); }

    sc_core::sc_simcontext* context = sc_core::sc_get_curr_simcontext();
};
#endif

/// Converts between durations and the kernel's ticks, whatever its resolution.
class kernel_clock {
public:
    kernel_clock();

    duration now() const { return length_of(kernel_.time()); }

    duration length_of(const sc_core::sc_time& time) const {
        const auto ticks = static_cast<std::int64_t>(time.value());
        return duration{ticks_per_ps_ == 1 ? ticks * ps_per_tick_ : ticks / ticks_per_ps_};
    }

    /// Differs from one delta cycle to the next.
    std::uint64_t delta_stamp() const { return kernel_.delta_stamp(); }

    /// Rounds up to the resolution. A negative length counts as zero.
    sc_core::sc_time span(duration length) const {
        const std::int64_t ps = std::max<std::int64_t>(length.count(), 0);
        // The usual resolutions avoid a division by a variable, which would show on every edge.
        if (ps_per_tick_ == 1) {
            return of_ticks(ps * ticks_per_ps_);
        }
        return of_ticks(ps_per_tick_ == 1000 ? (ps + 999) / 1000
                                             : (ps + ps_per_tick_ - 1) / ps_per_tick_);
    }

    sc_core::sc_time until(duration instant) const { return span(instant - now()); }

    /// No finer than a picosecond.
    duration resolution() const { return duration{ps_per_tick_}; }

    /// Replaces any earlier notification. `never` only cancels.
    void schedule(sc_core::sc_event& event, duration instant) const {
        event.cancel();
        if (instant != never) {
            event.notify(until(instant));
        }
    }

    /// Waits, in a thread, until `condition` holds or until `deadline`. Returns the condition.
    ///
    /// A time-out that was not needed stays in the kernel's queue until its time, where it slows
    /// every edge. So a thread that is woken again and again takes short naps.
    template <class Condition>
    bool await(const sc_core::sc_event& event, duration deadline, Condition condition) const {
        constexpr int wakes_before_naps = 4;
        duration since = now();
        for (int wakes = 0; !condition(); ++wakes) {
            const duration time = now();
            if (deadline == never) {
                sc_core::wait(event);
            } else if (time >= deadline) {
                return false;
            } else if (wakes < wakes_before_naps || time == since) {
                sc_core::wait(span(deadline - time), event);
            } else {
                const duration nap = std::min((time - since) / wakes * 3, deadline - time);
                sc_core::wait(span(nap), event);
                if (now() >= time + nap) {
                    since = now();
                    wakes = 0;
                }
            }
        }
        return true;
    }

    /// Waits for an event that wakes no other process, or until `deadline`. It notifies the event,
    /// which an earlier waking replaces, as that costs the kernel less than a wait with a time-out.
    void sleep_on(sc_core::sc_event& own, duration deadline) const {
        if (deadline != never) {
            own.notify(until(deadline));
        }
        sc_core::wait(own);
    }

    void sleep_until(duration instant) const {
        if (instant > now()) {
            sc_core::wait(until(instant));
        }
    }
    void sleep(duration length) const { sleep_until(now() + length); }

private:
    /// The product is inline, unlike from_value(), and exact while a double holds it.
    sc_core::sc_time of_ticks(std::int64_t count) const {
        return count < std::int64_t{1} << 50 ? tick_ * static_cast<double>(count)
                                             : sc_core::sc_time::from_value(count);
    }

    kernel_state kernel_;
    sc_core::sc_time tick_ = sc_core::sc_time::from_value(1);
    std::int64_t ps_per_tick_ = 1;
    std::int64_t ticks_per_ps_ = 1;
};

/// A module that keeps time in durations.
class timed_module : public sc_core::sc_module {
protected:
    timed_module() = default;

    duration now() const { return clock_.now(); }

    kernel_clock clock_;
};

/// Sanitizers and exceptions need far more stack than the kernel's default.
inline constexpr std::size_t thread_stack_bytes = 512 << 10;

}  // namespace platter::detail
