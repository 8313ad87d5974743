#pragma once

#include "support/files.h"

#include <nlohmann/json.hpp>

/// Scenarios run as a user runs them: each in a `platter` process of its own.
namespace platter::test {

using nlohmann::json;

struct run_outcome {
    int status = 0;
    std::string output;
    /// Null if the run wrote none.
    json report;
};

/// Runs a command that takes --report.
run_outcome run_and_report(const scratch_folder& folder, const std::string& command);

/// Saves the scenario as run.json, and runs it with these further options.
run_outcome run_scenario(const scratch_folder& folder, const json& scenario,
                         const std::string& options = "");

/// Opens a page in headless Chromium, and returns the JSON of what `script` returns there, as the
/// body of an async function. If it or the page throws, the result is_discarded(), and browser.txt
/// says why.
json run_in_browser(const scratch_folder& folder, const std::string& page,
                    const std::string& script, unsigned width = 1400);

/// A 1610-3 at ID 0 with one ST412. `drive` and `controller` add or replace their keys.
json shugart_system(const json& drive = json::object(), const json& controller = json::object());

/// The same with a WREN controller and one 9415-32-3.
json wren_system(const json& drive = json::object(), const json& controller = json::object());

/// Writes a drive file that is a shipped drive with other values, and returns its name.
std::string write_drive(const scratch_folder& folder, const std::string& shipped,
                        const json& changes);

/// The first way in which two runs' commands differ, beyond 1 µs in time; empty if none does.
std::string difference_between(const json& report, const json& other);

}  // namespace platter::test
