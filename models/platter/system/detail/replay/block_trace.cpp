#include <platter/base/detail/files.h>
#include <platter/base/detail/text.h>
#include <platter/base/detail/time_units.h>
#include <platter/base/error.h>
#include <platter/system/detail/replay/block_trace.h>

#include <fmt/core.h>

#include <charconv>

namespace platter::detail {
namespace {

names fields_of(std::string_view line) {
    constexpr std::string_view separators = " \t,;\"";
    line = line.substr(0, line.find('#'));
    names fields;
    for (std::size_t at = line.find_first_not_of(separators); at != std::string_view::npos;) {
        const std::size_t end = line.find_first_of(separators, at);
        fields.push_back(line.substr(at, end - at));
        at = line.find_first_not_of(separators, end);
    }
    return fields;
}

template <class Number>
Number read_trace_field(std::string_view text, std::string_view what, Number least, Number most) {
    Number value{};
    const auto parsed = std::from_chars(text.data(), text.data() + text.size(), value);
    if (parsed.ec != std::errc{} || parsed.ptr != text.data() + text.size() ||
        !(value >= least && value <= most)) {
        throw input_error(fmt::format("{} must be a number from {} to {}, not {}", what, least,
                                      most, in_quotes(text)));
    }
    return value;
}

traced_request read_request(const names& fields, std::uint32_t capacity) {
    constexpr double hour_us = 3.6e9;
    if (fields.size() != 6) {
        throw input_error(fmt::format(
            "it has {}, not 6: R or W, any word, the first block, the count of blocks, and the "
            "service time and the idle time in microseconds",
            counted(fields.size(), "field")));
    }
    const std::string kind = lower_case(fields[0]);
    if (kind != "r" && kind != "w") {
        throw input_error(fmt::format("a request is R or W, not {}", in_quotes(fields[0])));
    }
    traced_request request;
    request.writes = kind == "w";
    request.lba = read_trace_field(fields[2], "on this drive, the first block", 0U, capacity - 1);
    request.blocks = read_trace_field(fields[3], "from this block, the count", 1U,
                                      std::min(capacity - request.lba, 0xffffU));
    request.service = from_ns(1000 * read_trace_field(fields[4], "the service time", 0.0, hour_us));
    request.idle = from_ns(1000 * read_trace_field(fields[5], "the idle time", 0.0, hour_us));
    return request;
}

}  // namespace

std::vector<traced_request> read_block_trace(const path& file, std::uint32_t capacity) {
    constexpr std::size_t longest_file = 256 << 20;
    const std::string text = read_text(file, longest_file);
    std::vector<traced_request> requests;
    duration idle{};
    std::size_t number = 0;
    for (std::string_view rest = text; !rest.empty();) {
        const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
        rest.remove_prefix(line.size());
        rest.remove_prefix(rest.rfind("\r\n", 0) == 0 ? 2 : std::min<std::size_t>(rest.size(), 1));
        ++number;
        try {
            if (const names fields = fields_of(line); !fields.empty()) {
                requests.emplace_back(read_request(fields, capacity)).line = number;
                idle += requests.back().idle;
            }
            if (idle > longest_run / 2) {
                throw input_error("the idle times add up to more than 25 days");
            }
        } catch (const input_error& error) {
            throw input_error(
                fmt::format("{}:{}: {}", printable(file.string()), number, error.what()));
        }
    }
    if (requests.empty()) {
        fail_file(file, "it has no request");
    }
    return requests;
}

}  // namespace platter::detail
