#include <platter/base/detail/time_units.h>
#include <platter/report/detail/page/command_text.h>
#include <platter/report/detail/report_parts.h>
#include <platter/scsi/detail/protocol/messages.h>

#include "commands.h"
#include "terminal.h"

#include <fmt/core.h>

namespace platter::runner {
namespace {

using detail::sector_record;
using detail::seek_record;

std::string listed_time(duration time) {
    return fmt::format("{:12.6f} ms", detail::in_ns(time) * 1e-6);
}

std::string listed_id(std::optional<unsigned> id) {
    return id ? std::to_string(*id) : "?";
}

std::string listed_command(const command_record& command, bool controller) {
    constexpr std::size_t most_shown = 8;
    const scsi::result& outcome = command.outcome;
    std::string line =
        fmt::format("{}  {} to {}  LUN {}{}  ", listed_time(outcome.start), listed_id(command.host),
                    listed_id(command.target), listed_id(command.lun()),
                    outcome.tag ? fmt::format(", tag {}", *outcome.tag) : "");
    line += command.cdb.empty()
                ? "no command"
                : fmt::format("{} ({})", detail::name_of_command(command.cdb[0], controller),
                              to_hex(command.cdb));
    if (outcome.data_bytes > 0) {
        bytes shown = outcome.data_in;
        shown.resize(std::min(shown.size(), most_shown));
        line += "; " + detail::counted(outcome.data_bytes, "byte");
        line += shown.empty() ? " out"
                              : fmt::format(" in: {}{}", to_hex(shown),
                                            outcome.data_bytes > most_shown ? " ..." : "");
    }
    if (outcome.status) {
        line += fmt::format("; status {:02x}h", *outcome.status);
    }
    const char* separator = "; ";
    for (const bytes& message : scsi::detail::split_messages(outcome.messages_in)) {
        line += fmt::format("{}{}", std::exchange(separator, ", "),
                            scsi::detail::message_name(message));
    }
    return outcome.how == scsi::ending::bus_free
               ? line
               : fmt::format("{}; {}", line, detail::name_of(outcome.how));
}

std::string listed_sector(const sector_record& sector) {
    return fmt::format("{}  drive {}  cylinder {}, head {}, sector {} ({}): {}{}{}data {}{}",
                       listed_time(sector.time), sector.drive, sector.cylinder, sector.head,
                       sector.sector, to_hex(sector.id), sector.id_ok ? "" : "bad ID, ",
                       sector.flagged_bad ? "flagged bad, " : "", sector.written ? "written, " : "",
                       sector.data == "cut_off" ? "cut off" : sector.data,
                       sector.burst_bits > 0
                           ? ", an error burst of " + detail::counted(sector.burst_bits, "bit")
                           : "");
}

std::string listed_seek(const seek_record& seek) {
    return fmt::format("{}  drive {}  {}{}", listed_time(seek.start), seek.drive,
                       seek.steps == 0 ? "return to zero"
                                       : fmt::format("seek of {} {}",
                                                     detail::counted(std::abs(seek.steps), "step"),
                                                     seek.steps > 0 ? "in" : "out"),
                       seek.end ? ", complete after " + to_string(*seek.end - seek.start) : "");
}

/// Lists a capture's traffic as it comes, and passes it on to the output files.
class traffic_printer : public capture::detail::traffic_listener {
public:
    traffic_printer(const check_arguments& arguments, capture::detail::check_outputs& outputs)
        : arguments_(arguments), outputs_(outputs) {}

    void on_controllers(std::bitset<16> ids) override { controllers_ = ids; }

    void on_phase(const scsi::bus_event& event) override {
        if (arguments_.phases) {
            std::cout << to_string(event) << "\n";
        }
    }

    void on_command(const command_record& command) override {
        ++commands_;
        data_bytes_ += command.outcome.data_bytes;
        const bool controller = command.target ? controllers_[*command.target] : controllers_.all();
        list(!arguments_.phases, [&] { return listed_command(command, controller); });
        outputs_.add(command);
    }

    void on_seek(const seek_record& seek) override {
        ++seeks_;
        list(true, [&] { return listed_seek(seek); });
        outputs_.add(seek);
    }

    void on_sector(const sector_record& sector, const bytes& data) override {
        ++sectors_;
        good_sectors_ += sector.id_ok && sector.data == "good" ? 1 : 0;
        list(true, [&] { return listed_sector(sector); });
        outputs_.add(sector, data);
    }

    std::string totals(bool on_bus, const std::string& format) const {
        using detail::counted;
        return on_bus ? counted(commands_, "command") + ", " + counted(data_bytes_, "data byte")
                      : fmt::format("{}, {} ({} good){}", counted(seeks_, "seek"),
                                    counted(sectors_, "sector"), good_sectors_,
                                    format.empty() ? "" : ", format " + detail::printable(format));
    }

private:
    template <class Describe>
    void list(bool shown, Describe describe) const {
        if (!arguments_.quiet && shown) {
            std::cout << describe() << "\n";
        }
    }

    const check_arguments& arguments_;
    capture::detail::check_outputs& outputs_;
    std::bitset<16> controllers_;
    std::size_t commands_ = 0;
    std::size_t data_bytes_ = 0;
    std::size_t seeks_ = 0;
    std::size_t sectors_ = 0;
    std::size_t good_sectors_ = 0;
};

}  // namespace

exit_status check_capture(check_arguments arguments) {
    namespace checking = capture::detail;
    checking::check_options& options = arguments.options;
    const bool on_bus = checking::layout_of(options.bus).kind == checking::bus_layout::family::scsi;
    if (on_bus ? arguments.files.extract.has_value() : arguments.phases) {
        throw input_error(on_bus ? "--extract is for a drive cable" : "--phases is for a bus");
    }
    if (arguments.sample_period) {
        options.sample_period = checking::parse_sample_period(*arguments.sample_period);
        if (!options.sample_period) {
            throw input_error(fmt::format("--sample-period: {} is no time of up to 1 s, like 10ns",
                                          detail::in_quotes(*arguments.sample_period)));
        }
    }
    checking::check_outputs outputs(arguments.files, options);

    const auto began = std::chrono::steady_clock::now();
    traffic_printer traffic(arguments, outputs);
    const report results =
        checking::check_capture(options, checking::open_capture(options.capture), traffic);
    const std::chrono::duration<double> wall_time = std::chrono::steady_clock::now() - began;
    print_verdict(results, fmt::format("{}, {:.3f} ms read in {:.2f} s",
                                       traffic.totals(on_bus, results.track_format),
                                       detail::in_ns(results.sim_time) * 1e-6, wall_time.count()));

    outputs.write(results, [&](std::size_t sectors, std::size_t corrected) {
        std::cout << fmt::format("{}: {}, {} corrected\n",
                                 detail::printable(arguments.files.extract.value_or("").string()),
                                 detail::counted(sectors, "distinct sector"), corrected);
    });
    return results.passed() ? passed : failed;
}

}  // namespace platter::runner
