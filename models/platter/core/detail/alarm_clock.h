#pragma once

#include <platter/core/detail/kernel.h>

#include <functional>
#include <map>

namespace platter::detail {

/// Calls functions at set times, so that a step or a driver needs no thread of its own.
class alarm_clock : public timed_module {
public:
    explicit alarm_clock(const sc_core::sc_module_name& name);

    using timed_module::now;

    void set(duration from_now, std::function<void()> action);
    /// When the next one is due, or `never`.
    duration next() const { return alarms_.empty() ? never : alarms_.begin()->first; }
    /// Nothing rings after this.
    void stop() { stopped_ = true; }

private:
    void ring();

    std::multimap<duration, std::function<void()>> alarms_;
    sc_core::sc_event due_;
    bool stopped_ = false;
    bool ringing_ = false;
};

}  // namespace platter::detail
