#pragma once

#include "../shugart/bench.h"

namespace platter::test {

/// A host, a WREN controller and its drives under both checkers. It sends the 1610-3's commands as
/// that controller's bench does.
class wren_controller_bench : public shugart_bench {
protected:
    using wren_ailment = wren::drive_fault::kind;
    using wren_flaw = wren::medium_fault::kind;
    using shift = wren::recovery::shift;
    using strobe = wren::recovery::timing;

    void build();
    /// Runs `body` in a thread. Any violation but those `tolerated` fails the test.
    void run(std::function<void()> body);

    void inject(const wren::drive_fault& spec, const fault_schedule& when = {});
    void inject(const wren::medium_fault& spec, const fault_schedule& when = {});

    // Set these before build() or run().
    std::vector<wren::drive_model> wrens{wren::load_drive("wren-9415-32")};
    std::function<void(wren::medium&)> prepare_medium;
    wren::error_rates rates;
    cable_options wiring;

    std::unique_ptr<controller::wren_controller> card;
    std::unique_ptr<wren::cables> chain;
    std::vector<std::unique_ptr<wren::drive>> units;

private:
    std::unique_ptr<scsi::checker> host_side_;
    std::unique_ptr<wren::checker> drive_side_;
};

/// Each test runs with every link at pins, and again with every link at tlm.
class WrenController : public wren_controller_bench, public testing::WithParamInterface<level> {
protected:
    WrenController() { link = GetParam(); }
};

/// For what can be seen only on the pins.
class WrenControllerPins : public wren_controller_bench {};

/// For what takes seconds of the drive's time.
class WrenControllerTlm : public wren_controller_bench {
protected:
    WrenControllerTlm() { link = level::tlm; }
};

}  // namespace platter::test
