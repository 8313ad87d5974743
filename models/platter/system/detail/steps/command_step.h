#pragma once

#include <platter/scsi/driver.h>
#include <platter/system/detail/steps/expectation.h>
#include <platter/system/detail/steps/step_reader.h>

namespace platter::detail {

/// A step's `host`, `target` and `lun`.
struct step_address {
    /// Null where the only host is RTL.
    host* from = nullptr;
    unsigned target_id = 0;
    /// Null where the system has nothing at that ID.
    target* device = nullptr;
    unsigned lun = 0;

    host& known_host(const json_value& spec) const;
    target& known_target(const json_value& spec) const;
};

/// Each key may stand in the step, or in its `body` if it has one.
step_address read_address(const json_value& spec, const json_value* body, const testbed& system);

/// What a step has a host send.
struct command_plan {
    step_address address;
    /// Called as the step's turn comes, since an earlier step may write its file.
    std::function<scsi::command_list()> commands;
    /// Makes the drive ready first, and fails and stops on an error status.
    bool as_driver = false;
    /// Does not wait for the host's earlier steps.
    bool overlap = false;
    /// Takes the data that comes in.
    std::optional<path> output;
};

std::unique_ptr<step> make_command_step(const step_source& source, step_context& context,
                                        command_plan plan);

// command_reader.cpp
names cdb_step_keys();
std::unique_ptr<step> read_cdb_step(const step_source& source, step_context& context);
std::unique_ptr<step> read_read_step(const step_source& source, step_context& context);
std::unique_ptr<step> read_write_step(const step_source& source, step_context& context);
std::unique_ptr<step> read_format_step(const step_source& source, step_context& context);

}  // namespace platter::detail
