#pragma once

#include <platter/report/detail/coverage/traffic_counter.h>
#include <platter/report/report.h>

namespace platter::detail {

/// Takes each command that has ended into a run's totals, its coverage and its report.
class command_log {
public:
    command_log(report& results, traffic_counter& coverage)
        : results_(results), coverage_(coverage) {}

    /// For a run whose list of commands nobody will read. Its memory then does not grow with them.
    void only_count() { lists_ = false; }
    /// The report keeps only the start of the data.
    void add(command_record command) {
        ++count_;
        data_bytes_ += command.outcome.data_bytes;
        coverage_.count(command);
        if (lists_) {
            bytes& data = command.outcome.data_in;
            data.resize(std::min(data.size(), command_record::kept_bytes));
            data.shrink_to_fit();
            results_.commands.push_back(std::move(command));
        }
    }

    std::uint64_t count() const { return count_; }
    std::uint64_t data_bytes() const { return data_bytes_; }

private:
    report& results_;
    traffic_counter& coverage_;
    bool lists_ = true;
    std::uint64_t count_ = 0;
    std::uint64_t data_bytes_ = 0;
};

}  // namespace platter::detail
