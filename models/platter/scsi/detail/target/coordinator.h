#pragma once

#include <platter/core/detail/kernel.h>

#include <array>
#include <functional>
#include <vector>

namespace platter::scsi::detail {

/// Runs a target's hardware when it is due, and wakes each of its firmware threads only once what
/// that waits for has come. A thread switch for every sector would cost more than the sector.
class coordinator : public platter::detail::timed_module {
public:
    enum class thread : std::uint8_t { bus, executor };

    /// An `audited` one reports an error if the hardware or a thread has missed a change.
    explicit coordinator(const sc_core::sc_module_name& name, bool audited = audits_by_default());

    /// Adds hardware. It runs after each change, and before any thread sees that change.
    void add_work(std::function<void()> work) { work_.push_back(std::move(work)); }

    /// Something has changed that the hardware or a thread may wait for.
    void announce() {
        if (!std::exchange(changed_, true) && !in_charge_) {
            poke_.notify(sc_core::SC_ZERO_TIME);
        }
    }
    /// For a method: makes a change, and has the hardware follow it without a delta cycle.
    template <class Action>
    void change(Action action) {
        in_charge_ = changed_ = true;
        action();
        stand_aside();
    }
    /// Replaces any earlier time at which the hardware is to run.
    void run_at(duration time) {
        due_ = time;
        clock_.schedule(timer_, time);
    }

    /// Waits until `condition` holds or until `deadline`. Returns the condition.
    template <class Condition>
    bool await(thread which, duration deadline, Condition condition) {
        sleeper& own = sleepers_[static_cast<std::size_t>(which)];
        for (settle(); !condition(); settle()) {
            if (now() >= deadline) {
                return false;
            }
            own.condition = &condition;
            own.holds = [](void* held) -> bool { return (*static_cast<Condition*>(held))(); };
            sleep(own, deadline);
        }
        return true;
    }
    /// For a change that only this thread can be waiting for.
    void wake(thread which) { sleepers_[static_cast<std::size_t>(which)].wake_if_due(); }
    /// A thread must call it before it waits in any other way.
    void stand_aside() {
        if (audited_) {
            audit();
        }
        settle();
        in_charge_ = false;
    }

private:
    struct sleeper {
        bool is_due() const { return holds != nullptr && holds(condition); }
        void wake_if_due() {
            if (is_due()) {
                holds = nullptr;
                woken.notify();
            }
        }

        sc_core::sc_event woken;
        bool (*holds)(void*) = nullptr;
        void* condition = nullptr;
    };

    void settle() {
        if (changed_ || due_ <= now()) {
            catch_up();
        }
    }
    /// In the build with sanitizers, where all the tests run too.
    static bool audits_by_default();
    void audit();
    void catch_up();
    void sleep(sleeper& own, duration deadline);

    std::vector<std::function<void()>> work_;
    bool audited_;
    std::array<sleeper, 2> sleepers_;
    sc_core::sc_event poke_;
    sc_core::sc_event timer_;
    duration due_ = never;
    bool changed_ = false;
    /// The process that is running will settle before it gives way.
    bool in_charge_ = false;
};

}  // namespace platter::scsi::detail
