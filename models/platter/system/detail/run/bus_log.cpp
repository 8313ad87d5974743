#include <platter/report/detail/report_parts.h>
#include <platter/system/detail/run/bus_log.h>

namespace platter::detail {

bus_log::bus_log(testbed& system, const json_value* file, file_ledger& files, report& results,
                 run_coverage& coverage, command_log& commands)
    : results_(results), coverage_(coverage) {
    if (file != nullptr) {
        file_ = files.add_output(*file);
    }
    if (system.hosts().empty()) {
        commands_.emplace([&commands](const command_record& command) { commands.add(command); });
    }
    if (file_ || system.has_scsi() || system.hosts().empty()) {
        monitor_ = std::make_unique<scsi::monitor>(
            "monitor", system.bus(), [this](const scsi::bus_event& event) { add(event); });
    }
}

void bus_log::add(const scsi::bus_event& event) {
    if (file_) {
        text_ += to_string(event) + "\n";
    }
    add_phase(results_, event);
    coverage_.add(event);
    if (commands_) {
        commands_->add(event);
        last_end_ = event.end;
    }
}

void bus_log::finish() {
    if (monitor_) {
        monitor_->finish();
    }
    if (commands_) {
        commands_->finish(last_end_);
    }
    if (file_) {
        write_file(*file_,
                   text_.empty() ? "No phase was seen: only a bus at pins has any.\n" : text_);
    }
}

}  // namespace platter::detail
