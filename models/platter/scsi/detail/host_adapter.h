#pragma once

#include <platter/scsi/detail/bus_port.h>
#include <platter/scsi/initiator.h>

#include <deque>

namespace platter::scsi::detail {

/// An initiator's queue, selection and reset, the same at both levels.
class host_adapter : public timed_module {
public:
    host_adapter(const sc_core::sc_module_name& name, connector& plug,
                 const initiator_options& options);

    void submit(command order, std::function<void(result)> done);
    void start_reset(std::function<void()> done);
    std::uint64_t resets() const { return resets_; }

    /// Grows with every byte and every command.
    std::uint64_t progress() const;
    /// The target has asked for a byte that the command does not have.
    bool starved() const { return !queue_.empty() && queue_.front().pointers.starved(); }
    /// What the command under way is waiting for.
    std::string describe_wait() const;
    /// The command under way, as far as it has come.
    std::optional<result> unfinished();

private:
    struct job {
        exchange pointers;
        std::function<void(result)> done;
        /// A reset since then ends it.
        std::uint64_t resets_at_submission;
    };

    void on_control();
    void drive_reset();
    void run();
    ending perform(exchange& pointers);
    bool select(unsigned target);
    bool await_free_for(duration length);

    bool aborted() const { return queue_.front().resets_at_submission != resets_; }
    /// Returns false on a reset or at the deadline.
    template <class Condition>
    bool await(duration deadline, Condition condition) {
        return clock_.await(changed_, deadline, [&] { return aborted() || condition(); }) &&
               !aborted();
    }
    bool pause(duration length) {
        await(now() + length, [] { return false; });
        return !aborted();
    }

    initiator_options options_;
    std::unique_ptr<bus_port> port_;
    std::deque<job> queue_;
    sc_core::sc_event changed_;
    line_set sensed_ = 0;
    duration free_since_{};
    bool connected_ = false;
    std::uint64_t progress_ = 0;

    std::uint64_t resets_ = 0;
    duration reset_until_{};
    std::vector<std::function<void()>> reset_callbacks_;
    sc_core::sc_event reset_edge_;
};

}  // namespace platter::scsi::detail
