#pragma once

#include <platter/base/detail/file_ledger.h>
#include <platter/report/detail/outcome.h>

namespace platter::detail {

/// A step's `expect`.
class expectation {
public:
    /// `spec` may be null, which expects nothing.
    expectation(const json_value* spec, file_ledger& files);

    bool has_status() const { return status_.has_value(); }
    bool wants(std::uint8_t status) const { return status_ && *status_ == status; }
    bool needs_data() const { return data_in_ || data_in_file_; }

    /// A sentence for each difference, with its place. Throws input_error for a missing file.
    std::vector<std::string> judge(const scsi::result& outcome) const;

private:
    const json_value* spec_;
    /// The inner one is empty where no status is expected to come.
    std::optional<std::optional<std::uint8_t>> status_;
    std::optional<bytes> data_in_;
    std::optional<path> data_in_file_;
    std::optional<std::size_t> data_bytes_;
    std::optional<bytes> messages_in_;
};

/// The most that a step reads from a file.
inline constexpr std::size_t longest_step_file = std::size_t{1} << 30;

}  // namespace platter::detail
