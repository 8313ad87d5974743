#include <platter/system/detail/steps/expectation.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail {
namespace {

std::string describe_difference(const bytes& wanted, const bytes& came) {
    constexpr std::size_t shown = 16;
    if (wanted.size() <= shown && came.size() <= shown) {
        return fmt::format(R"(expected "{}", but got "{}")", to_hex(wanted), to_hex(came));
    }
    const auto [a, b] = std::mismatch(wanted.begin(), wanted.end(), came.begin(), came.end());
    if (a == wanted.end() || b == came.end()) {
        return fmt::format("expected {}, but got {}", counted(wanted.size(), "byte"), came.size());
    }
    return fmt::format("expected {:02X}h at offset {}, but got {:02X}h", *a, a - wanted.begin(),
                       *b);
}

}  // namespace

expectation::expectation(const json_value* spec, file_ledger& files) : spec_(spec) {
    if (spec == nullptr) {
        return;
    }
    spec->allow_keys({"status", "data_in", "data_in_file", "data_bytes", "messages_in"});
    if (const json_value* status = spec->find("status")) {
        status_.emplace();
        if (!status->is_null()) {
            *status_ = static_cast<std::uint8_t>(status->as_unsigned(0, 255));
        }
    }
    if (const json_value* data = spec->find("data_in")) {
        data_in_ = data->as_hex();
    }
    if (const json_value* file = spec->find("data_in_file")) {
        data_in_file_ = files.add_input(*file);
    }
    if (const json_value* count = spec->find("data_bytes")) {
        data_bytes_ = count->as_integer(0, std::int64_t{1} << 40);
    }
    if (const json_value* messages = spec->find("messages_in")) {
        messages_in_ = messages->as_hex();
    }
}

std::vector<std::string> expectation::judge(const scsi::result& outcome) const {
    std::vector<std::string> failures;
    const auto fail = [&](std::string_view key, const std::string& cause) {
        failures.push_back(spec_->at(key).place() + ": " + cause);
    };
    const auto compare = [&](std::string_view key, const bytes& wanted, const bytes& came) {
        if (wanted != came) {
            fail(key, describe_difference(wanted, came));
        }
    };
    if (status_ && *status_ != outcome.status) {
        fail("status", fmt::format("expected {}, but got {}",
                                   *status_ ? fmt::format("{:02X}h", **status_) : "none",
                                   describe_status(outcome)));
    }
    if (data_in_) {
        compare("data_in", *data_in_, outcome.data_in);
    }
    if (data_in_file_) {
        compare("data_in_file", read_file(*data_in_file_, longest_step_file), outcome.data_in);
    }
    if (data_bytes_ && *data_bytes_ != outcome.data_bytes) {
        fail("data_bytes",
             fmt::format("expected {}, but got {}", *data_bytes_, outcome.data_bytes));
    }
    if (messages_in_) {
        compare("messages_in", *messages_in_, outcome.messages_in);
    }
    return failures;
}

}  // namespace platter::detail
