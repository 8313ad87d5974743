#pragma once

#include "floor_kernel.h"
#include "support/scenario_runs.h"

#include <functional>
#include <optional>

namespace platter::bench {

using test::json;

/// One `platter run`, from the start of its process to the end.
struct timed_run {
    double seconds = 0;
    double peak_mb = 0;
};

/// The seconds that the kernel needs for a bare pulse and a bare byte.
struct prices {
    double pulse = 0;
    double byte = 0;
};

/// Times the kernel and the command by one clock: the wall's, or the processor time that they use.
class floor_meter {
public:
    explicit floor_meter(bool processor_time);

    /// Where the scenarios run and find their files.
    const test::scratch_folder& folder() const { return folder_; }

    prices price_the_kernel();
    /// Throws unless the run passes.
    timed_run run(const json& scenario, const std::string& options = "") const;

private:
    double seconds() const;
    double seconds_to_pause(sc_core::sc_event& start) const;

    bool processor_time_;
    test::scratch_folder folder_;
    bare_pulses pulses_{"pulses"};
    bare_bytes bytes_{"bytes"};
};

/// One measurement of a figure: a run, over its floor.
struct reading {
    timed_run run;
    /// The floor is so many bare bytes and bare pulses, or else another run.
    double bytes = 0;
    double pulses = 0;
    timed_run other{};
    /// The figure compares the two runs' memory, not their time.
    bool of_memory = false;

    static reading against(const timed_run& run, const timed_run& other, bool of_memory = false) {
        return {run, 0, 0, other, of_memory};
    }
    double floor_seconds(const prices& bare) const {
        return bytes * bare.byte + pulses * bare.pulse + other.seconds;
    }
    double value(const prices& bare) const {
        return of_memory ? run.peak_mb / other.peak_mb : run.seconds / floor_seconds(bare);
    }
};

struct figure {
    std::string name;
    std::string unit;
    /// The most that it should be.
    std::optional<double> target;
    std::function<reading(const floor_meter&)> read;
};

/// Prints the median reading of each figure beside its target. A reading takes the mean of the
/// kernel's prices just before it and just after.
void print_figures(floor_meter& meter, const std::vector<figure>& figures, unsigned repeats);

}  // namespace platter::bench
