#include <platter/core/detail/probe.h>
#include <platter/scsi/checker.h>
#include <platter/scsi/detail/check/bus_checker.h>
#include <platter/scsi/detail/link/harness.h>

namespace platter::scsi {

class checker::feed : public detail::probe {
public:
    feed(const sc_core::sc_module_name& /*name*/, detail::cable& lines, verify::findings& log,
         const profile& declared)
        : cable_(lines), judge_({rules_of(declared.bus), log, report}, declared) {
        watch(lines);
    }

    void finish() {
        flush();
        judge_.finish(now());
    }

private:
    void end_of_elaboration() override {
        for (const auto& place : cable_.taps()) {
            judge_.add_device(place->device);
        }
    }

    void sample(duration instant) override {
        judge_.sample(instant, cable_.lines(), cable_.shares());
    }

    detail::cable& cable_;
    detail::bus_checker judge_;
};

checker::checker(const sc_core::sc_module_name& name, bus& watched, verify::findings& log,
                 const profile& declared)
    : sc_module(name) {
    if (const auto& lines = watched.internals().lines) {
        feed_ = std::make_unique<feed>("feed", *lines, log, declared);
    }
}

checker::~checker() = default;

void checker::finish() {
    if (feed_) {
        feed_->finish();
    }
}

}  // namespace platter::scsi
