#pragma once

#include <platter/capture/detail/open_capture.h>

#include "support/scenario_runs.h"

#include <gmock/gmock.h>

namespace platter::test {

/// Hands a text over in parts of at most `step` bytes.
std::unique_ptr<capture::detail::byte_source> text_source(std::string text,
                                                          std::size_t step = 1 << 20);

/// "time=value" for each change of one signal, in ps and hex, with the unknown bits after a "?" and
/// any notes at the end. Or else the error. A file that counts samples gets 10 ps for each.
std::string changes_in(
    const std::function<std::unique_ptr<capture::detail::capture_reader>()>& open,
    const std::string& name);

/// The same for a text, which must not depend on where the reads end.
std::string changes_in_text(const std::string& text, const std::string& file,
                            const std::string& name);

/// What an analyser would have seen of a VCD of ours from `from` to `to`, with its time starting
/// at zero and each edge late until the next sample.
std::string resampled(const std::string& vcd, std::int64_t from, std::int64_t to,
                      std::int64_t period = 1);

/// The map that an error suggests.
std::string map_in(const std::string& output);

/// One field of each entry of a report's list.
std::vector<json> column(const json& list, const std::string& key);

/// A rule's entry in a report.
json rule_in(const json& report, const std::string& id);

/// What an HTML page holds for its script.
json page_data(const std::string& html);

class CaptureTest : public testing::Test {
protected:
    /// Runs a scenario, shipped or not, into run.vcd, and returns its report.
    json record(const std::string& scenario, const std::string& options = "") const;
    run_outcome check(const std::string& arguments) const {
        return run_and_report(folder, "platter check " + arguments);
    }

    scratch_folder folder;
};

}  // namespace platter::test
