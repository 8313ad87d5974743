#include <platter/core/detail/probe.h>
#include <platter/wren/checker.h>
#include <platter/wren/detail/checker/cable_checker.h>
#include <platter/wren/detail/harness.h>

namespace platter::wren {

class checker::feed : public detail::probe {
public:
    feed(const sc_core::sc_module_name& /*name*/, detail::harness& wiring, verify::findings& log,
         const profile& declared)
        : wiring_(wiring), judge_({rules(), log, report}, declared, wiring.round_trip) {
        wiring.log.book.emplace(detail::rule_book{rules(), log, report});
        if (wiring.link == level::pins) {
            watch(*wiring.command);
            for (const auto& data : wiring.data) {
                watch(*data);
            }
            cables_ = {wiring.command.get(), wiring.data[0].get(), wiring.data[1].get(),
                       wiring.data[2].get()};
        }
    }

    void finish() {
        if (wiring_.link == level::pins) {
            flush();
            judge_.finish(now());
        }
    }

private:
    void end_of_elaboration() override {
        judge_.name_devices(wiring_.controller_name, wiring_.drive_names);
    }

    void sample(duration instant) override {
        if (const auto [command, data0, data1, data2] = cables_; command != nullptr) {
            judge_.sample(instant, command->lines(),
                          {data0->lines(), data1->lines(), data2->lines()});
        }
    }

    detail::harness& wiring_;
    /// At pins: the command cable, and then the data cables.
    std::array<const detail::cable*, 4> cables_{};
    detail::cable_checker judge_;
};

checker::checker(const sc_core::sc_module_name& name, cables& watched, verify::findings& log,
                 const profile& declared)
    : sc_module(name), feed_(std::make_unique<feed>("feed", watched.internals(), log, declared)) {}

checker::~checker() = default;

void checker::finish() {
    feed_->finish();
}

}  // namespace platter::wren
