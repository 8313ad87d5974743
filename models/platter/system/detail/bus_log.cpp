#include <platter/system/detail/bus_log.h>

namespace platter::detail {

bus_log::bus_log(testbed& system, const json_value* file, file_ledger& files, report& results)
    : results_(results) {
    if (file != nullptr) {
        file_ = files.add_output(*file);
    }
    if (file_ || system.has_scsi() || system.hosts().empty()) {
        monitor_ = std::make_unique<scsi::monitor>(
            "monitor", system.bus(), [this](const scsi::bus_event& event) { add(event); });
    }
}

void bus_log::add(const scsi::bus_event& event) {
    constexpr std::size_t data_bytes_kept = 16;
    if (file_) {
        text_ += to_string(event) + "\n";
    }
    if (results_.phases.size() < report::listed_phases) {
        bytes& data = results_.phases.emplace_back(event).data;
        if (is_data(event.during) && data.size() > data_bytes_kept) {
            data = bytes(data.begin(), data.begin() + data_bytes_kept);
        }
    }
}

void bus_log::finish() {
    if (monitor_) {
        monitor_->finish();
    }
    if (file_) {
        write_file(*file_,
                   text_.empty() ? "No phase was seen: only a bus at pins has any.\n" : text_);
    }
}

}  // namespace platter::detail
