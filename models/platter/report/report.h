#pragma once

#include <platter/scsi/bus_event.h>
#include <platter/scsi/command.h>
#include <platter/scsi_disk/power.h>
#include <platter/verify/findings.h>

namespace platter {

struct command_record {
    /// The report keeps this much of each command's data.
    static constexpr std::size_t kept_bytes = 4096;

    /// The top-level step, from 0. A command that was decoded from the bus has none.
    std::optional<std::size_t> step;
    /// None where the lines did not show the ID.
    std::optional<unsigned> host;
    std::optional<unsigned> target;
    bytes cdb;
    scsi::result outcome;

    /// That of its IDENTIFY, or else of its CDB.
    std::optional<unsigned> lun() const;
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
    /// Why a capture could not show it; empty if it could.
    std::string not_checked{};

    bool fails() const {
        return count.violations > 0 && level == verify::severity::error && !waived;
    }
};

/// One requirement of a `conformance` step.
struct requirement_record {
    enum class result : std::uint8_t { passed, failed, skipped };

    std::size_t step = 0;
    std::string id;
    std::string statement;
    std::string source;
    result outcome = result::passed;
    /// Why it failed or was skipped.
    std::string reason;
    unsigned target = 0;
    /// The place in the report's `commands` of the one at which it failed.
    std::optional<std::size_t> command{};
};

/// For a drive whose manual has a table of power.
struct power_record {
    unsigned target = 0;
    scsi_disk::power_use use;
};

/// Something that a regression should reach, and how often this run did.
struct coverage_point {
    std::string group;
    std::string name;
    std::uint64_t hits = 0;
};

/// What a run did and found.
struct report {
    static constexpr std::size_t listed_phases = 10'000;

    std::string name;
    std::uint64_t seed = 1;
    duration sim_time{};
    std::vector<step_record> steps;
    /// In order of completion.
    std::vector<command_record> commands;
    /// The first listed_phases of a SCSI bus at pins, with 16 bytes of each data phase.
    std::vector<scsi::bus_event> phases;
    /// Of a capture: the track format that it showed, and what its reader should know.
    std::string track_format;
    std::vector<std::string> notes;
    std::vector<verify::violation> violations;
    std::vector<rule_record> rules;
    std::vector<requirement_record> requirements;
    std::vector<power_record> power;
    std::vector<coverage_point> coverage;
    /// Why the run as a whole failed: it stalled, was cut short, or did nothing.
    std::optional<std::string> problem;
    /// Of a failed `platter run`: the shell command that repeats it.
    std::string repeat;
    /// The rules of links that had no checker, as they ran at tlm. `rules` has all the others.
    std::vector<const verify::rule*> unwatched_rules{};

    bool passed() const;
};

/// In the formats of docs/reports.md.
std::string to_json(const report& results);
std::string to_junit(const report& results);

}  // namespace platter
