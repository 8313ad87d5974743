#pragma once

#include <platter/core/conditions.h>
#include <platter/core/vcd_writer.h>
#include <platter/report/report.h>
#include <platter/report/target_model.h>

#include <systemc>

namespace platter {

namespace detail {
class scenario_run;
}  // namespace detail

/// Each overrides what the file says.
struct scenario_options {
    std::optional<level> link;
    std::optional<corner> timing;
    std::optional<std::uint64_t> seed;
    /// Your own, which its system may name beside the shipped ones.
    std::vector<target_model> models{};
};

/// A system and its steps, built from a scenario file. The steps start with the simulation.
class scenario : public sc_core::sc_module {
public:
    /// Takes a file, or the name of a shipped scenario. Throws input_error.
    scenario(const sc_core::sc_module_name& name, const std::string& name_or_path,
             const scenario_options& options = {});
    ~scenario() override;

    verify::findings& findings();

    /// Adds every link and device, under the scopes of docs/waveforms.md.
    void trace(vcd_writer& vcd);
    using sc_module::trace;

    /// Every step has ended, or the run has stalled.
    bool done() const;
    /// Called from a process when it is done. The simulation goes on unless this stops it.
    void on_done(std::function<void()> listener);

    /// Judges the last edges and returns the report. Throws input_error if a step could not read
    /// or write its file.
    report finish();

    /// Writes each drive that has `save`, and returns what the files could not hold. If one cannot
    /// be written, it tries the rest and then throws input_error.
    std::vector<std::string> save_images();

    detail::scenario_run& internals() { return *run_; }

private:
    std::unique_ptr<detail::scenario_run> run_;
};

}  // namespace platter
