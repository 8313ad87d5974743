#include <platter/scsi/detail/initiator/host_adapter.h>
#include <platter/system/detail/run/watchdog.h>

namespace platter::detail {
namespace {

constexpr duration watchdog_tick = 10ms;
/// Longer than any one time-out of a device.
constexpr duration usual_patience = 2s;
/// A host that has no byte to give will never have one.
constexpr duration starved_patience = 100ms;
/// A wait or a fault that ends within this time may set things moving again.
constexpr duration longest_reprieve = 60s;
/// At tlm a host shows no progress until a whole burst has passed.
constexpr int longest_burst_bytes = 4096;

}  // namespace

void watchdog::wake() {
    if (ticks_.next() == never) {
        quiet_since_ = ticks_.now();
        ticks_.set(watchdog_tick, [this] { look(); });
    }
}

void watchdog::look() {
    const duration now = ticks_.now();
    std::uint64_t progress = 0;
    std::optional<duration> patience;
    duration next_change = alarms_.next();
    for (const auto& station : system_.hosts()) {
        const auto& adapter = station->initiator().internals();
        progress += adapter.progress();
        next_change = std::min(next_change, adapter.next_change());
        if (station->busy()) {
            patience =
                std::max(patience.value_or(0ns),
                         adapter.starved()
                             ? starved_patience
                             : usual_patience + longest_burst_bytes * station->options().ack_delay);
        }
    }
    if (!patience) {
        return;
    }
    for (const auto& device : system_.targets()) {
        progress += device->work_done();
        patience = std::max(*patience, device->longest_silence());
        next_change = std::min(next_change, device->faults().next_change());
    }
    if (std::exchange(progress_, progress) != progress || next_change <= now + longest_reprieve) {
        quiet_since_ = now;
    }
    if (now - quiet_since_ >= *patience) {
        on_stall_(describe_stall());
    } else {
        ticks_.set(watchdog_tick, [this] { look(); });
    }
}

std::string watchdog::describe_stall() const {
    std::string text;
    for (const auto& station : system_.hosts()) {
        if (station->busy()) {
            text += (text.empty() ? "" : "; ") + station->describe_wait();
        }
    }
    for (const auto& device : system_.targets()) {
        text += "; " + device->describe_state();
    }
    return text;
}

}  // namespace platter::detail
