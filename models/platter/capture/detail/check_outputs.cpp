#include <platter/base/detail/output_writer.h>
#include <platter/capture/detail/check_outputs.h>
#include <platter/report/detail/report_parts.h>

namespace platter::capture::detail {

check_outputs::check_outputs(check_files files, check_options& options) : files_(std::move(files)) {
    for (const auto& file : {files_.report, files_.junit, files_.html, files_.extract}) {
        if (file) {
            options.outputs.push_back(*file);
        }
    }
    options.page = files_.html ? &page_ : nullptr;
}

void check_outputs::add(const command_record& command) {
    if (files_.report) {
        spool_.add("commands", json_line(command));
    }
}

void check_outputs::add(const seek_record& seek) {
    if (files_.report) {
        spool_.add("seeks", json_line(seek));
    }
}

void check_outputs::add(const sector_record& sector, const bytes& data) {
    if (files_.report) {
        spool_.add("sectors", json_line(sector));
    }
    const bool good = sector.data == "good";
    if (files_.extract && sector.id_ok && (good || sector.data == "corrected")) {
        copy& kept = copies_[{sector.drive, sector.cylinder, sector.head, sector.sector}];
        if (good || !kept.good) {
            kept = {data, good};
        }
    }
}

void check_outputs::write(const report& results,
                          const std::function<void(std::size_t, std::size_t)>& on_extract) {
    output_writer outputs;
    if (files_.report) {
        outputs.attempt([&] { spool_.write(*files_.report, results); });
    }
    if (files_.junit) {
        outputs.attempt([&] { write_file(*files_.junit, to_junit(results)); });
    }
    if (files_.html) {
        outputs.attempt([&] { write_file(*files_.html, to_html(results, page_)); });
    }
    if (files_.extract) {
        outputs.attempt([&] {
            std::size_t corrected = 0;
            write_file_in_parts(*files_.extract, [&](const byte_sink& put) {
                for (const auto& [address, kept] : copies_) {
                    put(kept.data);
                    corrected += kept.good ? 0 : 1;
                }
            });
            on_extract(copies_.size(), corrected);
        });
    }
    outputs.throw_errors();
}

}  // namespace platter::capture::detail
