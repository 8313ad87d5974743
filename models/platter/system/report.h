#pragma once

#include <platter/scsi/command.h>
#include <platter/verify/findings.h>

namespace platter {

struct command_record {
    /// The report keeps this much of each command's data.
    static constexpr std::size_t kept_bytes = 4096;

    /// The top-level step, from 0.
    std::size_t step = 0;
    unsigned host = 0;
    unsigned target = 0;
    bytes cdb;
    scsi::result outcome;
};

/// One top-level step.
struct step_record {
    /// "read", "cdb" and so on.
    std::string kind;
    std::optional<duration> start;
    std::optional<duration> end;
    /// Each names the file, the line and the key.
    std::vector<std::string> failures;
};

struct rule_record {
    verify::tally count;
    verify::severity level = verify::severity::error;
    bool waived = false;

    bool fails() const {
        return count.violations > 0 && level == verify::severity::error && !waived;
    }
};

/// What a run did and found.
struct report {
    std::string name;
    std::uint64_t seed = 1;
    duration sim_time{};
    std::vector<step_record> steps;
    /// In order of completion.
    std::vector<command_record> commands;
    std::vector<verify::violation> violations;
    std::vector<rule_record> rules;
    /// Why the run as a whole failed: it stalled, was cut short, or did nothing.
    std::optional<std::string> problem;

    bool passed() const;
};

/// In the formats of docs/reports.md.
std::string to_json(const report& results);
std::string to_junit(const report& results);

}  // namespace platter
