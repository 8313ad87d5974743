#include <platter/core/detail/probe.h>
#include <platter/st506/checker.h>
#include <platter/st506/detail/cable_checker.h>
#include <platter/st506/detail/harness.h>

namespace platter::st506 {

class checker::feed : public detail::probe {
public:
    feed(const sc_core::sc_module_name& /*name*/, detail::harness& wiring, verify::findings& log,
         const profile& declared)
        : wiring_(wiring), judge_({rules(), log, report}, declared) {
        watch(*wiring.command);
        for (const auto& data : wiring.data) {
            watch(*data);
        }
    }

    void finish() {
        flush();
        judge_.finish(now());
    }

private:
    void end_of_elaboration() override {
        judge_.name_devices(wiring_.controller_name, wiring_.drive_names[0],
                            wiring_.drive_names[1]);
    }

    void sample(duration instant) override {
        judge_.sample(instant, wiring_.command->lines(), wiring_.data[0]->lines(),
                      wiring_.data[1]->lines());
    }

    detail::harness& wiring_;
    detail::cable_checker judge_;
};

checker::checker(const sc_core::sc_module_name& name, cables& watched, verify::findings& log,
                 const profile& declared)
    : sc_module(name) {
    if (watched.internals().link == level::pins) {
        feed_ = std::make_unique<feed>("feed", watched.internals(), log, declared);
    }
}

checker::~checker() = default;

void checker::finish() {
    if (feed_) {
        feed_->finish();
    }
}

}  // namespace platter::st506
