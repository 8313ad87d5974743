#include <platter/core/detail/probe.h>
#include <platter/scsi/detail/check/bus_decoder.h>
#include <platter/scsi/detail/link/harness.h>
#include <platter/scsi/monitor.h>

namespace platter::scsi {

class monitor::feed : public detail::probe {
public:
    feed(const sc_core::sc_module_name& /*name*/, detail::cable& lines,
         std::function<void(const bus_event&)> listener)
        : cable_(lines), decoder_(std::move(listener)) {
        watch(lines);
    }

    void finish() {
        flush();
        decoder_.finish(now());
    }

private:
    void sample(duration instant) override { decoder_.sample(instant, cable_.lines()); }

    detail::cable& cable_;
    detail::bus_decoder decoder_;
};

monitor::monitor(const sc_core::sc_module_name& name, bus& watched,
                 std::function<void(const bus_event&)> listener)
    : sc_module(name) {
    if (const auto& lines = watched.internals().lines) {
        feed_ = std::make_unique<feed>("feed", *lines, std::move(listener));
    }
}

monitor::~monitor() = default;

void monitor::finish() {
    if (feed_) {
        feed_->finish();
    }
}

}  // namespace platter::scsi
