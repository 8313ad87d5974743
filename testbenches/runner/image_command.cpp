#include <platter/base/detail/file_ledger.h>
#include <platter/base/detail/text.h>
#include <platter/media/image.h>
#include <platter/st506/drive_model.h>

#include "commands.h"

#include <fmt/core.h>

namespace platter::runner {
namespace {

media::image_options options_of(const image_arguments& arguments) {
    media::image_options options;
    if (arguments.drive) {
        options.drive = st506::load_drive(*arguments.drive).size;
    }
    options.format = arguments.format;
    options.sector_bytes = arguments.sector_bytes;
    options.interleave = arguments.interleave;
    return options;
}

void print_fact(std::string_view name, const std::string& value) {
    std::cout << fmt::format("{:<12}{}\n", name, detail::printable(value));
}

void print_warnings(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) {
        std::cerr << "warning: " << warning << "\n";
    }
}

/// A row of blank tracks takes one line.
void print_defects(const std::vector<media::image_defect>& defects, unsigned heads) {
    const auto blank = [](const media::image_defect& defect) {
        return defect.what == media::image_defect::kind::unformatted_track;
    };
    const auto number = [heads](const media::image_defect& defect) {
        return defect.track.cylinder * heads + defect.track.head;
    };
    for (auto first = defects.begin(); first != defects.end();) {
        auto last = first;
        while (blank(*last) && last + 1 != defects.end() && blank(last[1]) &&
               number(last[1]) == number(*last) + 1) {
            ++last;
        }
        std::cout << fmt::format("  {}{}: {}\n", first->place(),
                                 last == first ? "" : " to " + last->place(), first->description);
        first = last + 1;
    }
}

}  // namespace

exit_status convert_image(const image_arguments& arguments) {
    detail::file_ledger files;
    files.add_config(arguments.drive.value_or(""));
    files.add_log(arguments.out);
    print_warnings(media::convert_image(arguments.in, arguments.out, options_of(arguments)));
    return passed;
}

exit_status describe_image(const image_arguments& arguments) {
    using detail::counted;
    const media::image_info info = media::inspect_image(arguments.in, options_of(arguments));
    print_warnings(info.warnings);
    print_fact("Kind:", info.kind);
    print_fact("Geometry:",
               counted(info.size.cylinders, "cylinder") + ", " + counted(info.size.heads, "head"));
    if (!info.note.empty()) {
        print_fact("Note:", info.note);
    }
    if (info.format.empty()) {
        print_fact("Format:", "none; " + info.misfit);
        return passed;
    }
    print_fact("Format:", fmt::format("{}, {} sectors of {} bytes", info.format,
                                      info.sectors_per_track, info.sector_bytes));
    if (!info.misfit.empty()) {
        print_fact("Misfit:", info.misfit);
    }
    print_fact("Interleave:", info.interleave ? std::to_string(*info.interleave) : "not known");
    print_fact("Good:", counted(info.good_sectors, "sector"));
    print_fact("Bad:", info.defects.empty() ? "none" : counted(info.defects.size(), "place"));
    print_defects(info.defects, info.size.heads);
    return passed;
}

}  // namespace platter::runner
