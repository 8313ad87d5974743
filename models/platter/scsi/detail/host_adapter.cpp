#include <platter/scsi/detail/host_adapter.h>

#include <fmt/core.h>

namespace platter::scsi::detail {
namespace {

// What this adapter waits. Each is at or a little above the least that CDC 77738386 §11.2 allows.
constexpr duration bus_free_detection = 400ns;
constexpr duration bus_free_to_selection = 1250ns;
constexpr duration two_deskews = 150ns;
constexpr duration selection_timeout = 250ms + 10us;
constexpr duration selection_abort = 201us;
constexpr duration reset_hold = 30us;
constexpr duration req_to_ack = 120ns;
constexpr duration ack_release = 100ns;

}  // namespace

host_adapter::host_adapter(const sc_core::sc_module_name& /*name*/, connector& plug,
                           const initiator_options& options)
    : options_(options), port_(bus_port::create(plug)) {
    if (options.id > 7 || options.ack_delay < 0ns) {
        report_misuse("an initiator needs an ID from 0 to 7, and no negative delay");
    }
    port_->on_control = [this] { on_control(); };
    SC_HAS_PROCESS(host_adapter);
    SC_THREAD(run);
    set_stack_size(thread_stack_bytes);
    SC_METHOD(drive_reset);
    sensitive << reset_edge_;
    dont_initialize();
}

void host_adapter::submit(command order, std::function<void(result)> done) {
    if (order.target > 7) {
        report_misuse("a command needs a target ID from 0 to 7");
    }
    queue_.push_back({exchange(std::move(order)), std::move(done), resets_});
    changed_.notify(sc_core::SC_ZERO_TIME);
}

void host_adapter::start_reset(std::function<void()> done) {
    ++resets_;
    reset_until_ = now() + reset_hold;
    reset_callbacks_.push_back(std::move(done));
    clock_.schedule(reset_edge_, now());
    changed_.notify(sc_core::SC_ZERO_TIME);
}

void host_adapter::drive_reset() {
    if (now() < reset_until_) {
        port_->drive(line::rst, line::rst);
        clock_.schedule(reset_edge_, reset_until_);
        return;
    }
    port_->drive(line::rst, 0);
    changed_.notify(sc_core::SC_ZERO_TIME);
    for (const auto& done : std::exchange(reset_callbacks_, {})) {
        done();
    }
}

void host_adapter::on_control() {
    constexpr line_set occupied = line::bsy | line::sel | line::rst;
    const line_set before = std::exchange(sensed_, port_->sensed());
    if ((sensed_ & ~before & line::rst) != 0 && now() >= reset_until_) {
        ++resets_;
    }
    if ((sensed_ & occupied) != 0) {
        free_since_ = never;
    } else if ((before & occupied) != 0) {
        free_since_ = now();
    }
    changed_.notify(sc_core::SC_ZERO_TIME);
}

void host_adapter::run() {
    for (;;) {
        clock_.await(changed_, never, [this] { return !queue_.empty(); });
        job& current = queue_.front();
        result& outcome = current.pointers.outcome();
        outcome.start = now();
        outcome.how = perform(current.pointers);
        port_->stop();
        connected_ = false;
        outcome.end = now();
        progress_ = progress() + 1;
        job finished = std::move(current);
        queue_.pop_front();
        finished.done(std::move(finished.pointers.outcome()));
    }
}

bool host_adapter::await_free_for(duration length) {
    while (await(never, [this] { return free_since_ != never && now() >= reset_until_; })) {
        const duration since = free_since_;
        if (!await(since + length, [&] { return free_since_ != since; })) {
            return !aborted();
        }
    }
    return false;
}

ending host_adapter::perform(exchange& pointers) {
    if (!await_free_for(bus_free_to_selection)) {
        return ending::reset;
    }
    pointers.outcome().start = now();
    if (!select(pointers.order().target)) {
        return aborted() ? ending::reset : ending::selection_timeout;
    }
    connected_ = true;
    port_->serve(pointers, {req_to_ack + options_.ack_delay, ack_release, options_.parity});
    return await_free_for(bus_free_detection) ? ending::bus_free : ending::reset;
}

// CDC 77738386 §12.1.3.1, §12.1.3.3 and §12.1.3.5.
bool host_adapter::select(unsigned target) {
    const auto answered = [this] { return (sensed_ & line::bsy) != 0; };
    const auto ids = static_cast<std::uint8_t>(1U << target | 1U << options_.id);
    port_->drive(line::data, data_lines(ids, options_.parity));
    if (!pause(two_deskews)) {
        return false;
    }
    port_->drive(line::sel, line::sel);
    if (options_.select_pulse) {
        pause(*options_.select_pulse);
        port_->drive(line::sel | line::data, 0);
        return await(now() + selection_timeout, answered);
    }
    if (!await(now() + selection_timeout, answered)) {
        port_->drive(line::data, 0);
        if (!await(now() + selection_abort, answered)) {
            return false;
        }
    }
    pause(two_deskews);
    port_->drive(line::sel | line::data, 0);
    return !aborted();
}

std::uint64_t host_adapter::progress() const {
    return progress_ + (queue_.empty() ? 0 : queue_.front().pointers.bytes_moved());
}

std::optional<result> host_adapter::unfinished() {
    if (queue_.empty()) {
        return std::nullopt;
    }
    result outcome = queue_.front().pointers.outcome();
    outcome.how = ending::unfinished;
    outcome.end = now();
    return outcome;
}

std::string host_adapter::describe_wait() const {
    if (queue_.empty()) {
        return fmt::format("host {} has no command", options_.id);
    }
    const exchange& pointers = queue_.front().pointers;
    const unsigned target = pointers.order().target;
    if (const auto kind = pointers.starved()) {
        return fmt::format("target {} waits for byte {} of {}, but host {} has only {} to send",
                           target, pointers.sent(*kind) + 1, to_string(*kind), options_.id,
                           pointers.sent(*kind));
    }
    if (connected_) {
        return fmt::format(
            "host {} waits for target {} to change REQ or free the bus, {} bytes "
            "into the command",
            options_.id, target, pointers.bytes_moved());
    }
    return fmt::format("host {} waits for a free bus, but{}{}{} stays asserted", options_.id,
                       (sensed_ & line::bsy) != 0 ? " BSY" : "",
                       (sensed_ & line::sel) != 0 ? " SEL" : "",
                       (sensed_ & line::rst) != 0 ? " RST" : "");
}

}  // namespace platter::scsi::detail
