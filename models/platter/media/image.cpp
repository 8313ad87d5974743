#include <platter/base/detail/file_ledger.h>
#include <platter/base/detail/text.h>
#include <platter/base/error.h>
#include <platter/media/detail/format_fit.h>
#include <platter/media/detail/image_content.h>
#include <platter/media/detail/image_files.h>
#include <platter/media/detail/surfaces.h>
#include <platter/media/detail/survey.h>
#include <platter/media/image.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace platter::media {
namespace {

using namespace platter::detail;

std::vector<track_format> candidate_formats(const image_options& options) {
    std::vector<track_format> formats =
        options.format ? load_track_formats(*options.format) : shipped_track_formats();
    if (const auto size = options.sector_bytes) {
        formats.erase(
            std::remove_if(formats.begin(), formats.end(),
                           [&](const track_format& f) { return f.sector_bytes != *size; }),
            formats.end());
        if (formats.empty() && options.format) {
            // Throws, naming the sizes that the format has.
            return {load_track_format(*options.format, *size)};
        }
        if (formats.empty()) {
            throw input_error(
                fmt::format("no shipped track format has sectors of {} bytes", *size));
        }
    }
    return formats;
}

std::unique_ptr<track_source> open_any(const path& file, const image_options& options) {
    if (kind_of_image(file) != image_kind::raw) {
        if (options.interleave) {
            fail_file(file,
                      "a track image has its own interleave; to change it, convert to .img first");
        }
        const std::vector<track_format> formats = candidate_formats(options);
        if (!options.drive) {
            return open_track_image(file, formats);
        }
        return std::make_unique<surfaces>(*options.drive,
                                          open_track_image(file, formats, *options.drive));
    }
    if (!options.drive) {
        refuse_unreadable_container(file);
        fail_file(file, "a raw image does not say its geometry, nor is a CHD's used: name a drive");
    }
    const sector_layout usual;
    const std::string format = options.format.value_or(usual.format);
    const unsigned first_size = load_track_formats(format).front().sector_bytes;
    return open_raw_image(file, *options.drive,
                          {format, options.sector_bytes.value_or(first_size),
                           options.interleave.value_or(usual.interleave)});
}

/// Decodes all the tracks.
image_info survey_image(const track_source& tracks, const std::vector<track_format>& formats) {
    image_info info;
    info.size = tracks.size();
    info.note = printable(tracks.header().note);
    info.misfit = no_sector_reads;
    const track_format* format = detect_format(tracks, formats);
    if (format == nullptr) {
        return info;
    }
    disk_survey survey = survey_disk(tracks, *format, [](const bytes& /*data*/) {});
    info.misfit = survey.misfit;
    // Many formats share their IDs, which alone say nothing.
    if (info.misfit == no_sector_reads && formats.front().name != formats.back().name) {
        return info;
    }
    info.format = format->name;
    info.sector_bytes = format->sector_bytes;
    info.sectors_per_track = format->sectors;
    info.good_sectors = survey.good_sectors;
    info.defects = std::move(survey.defects);
    const auto commonest =
        std::max_element(survey.interleaves.begin(), survey.interleaves.end(),
                         [](const auto& a, const auto& b) { return a.second < b.second; });
    if (commonest != survey.interleaves.end()) {
        info.interleave = commonest->first;
    }
    return info;
}

}  // namespace

std::string image_defect::place() const {
    return fmt::format("cylinder {}, head {}{}", track.cylinder, track.head,
                       sector ? fmt::format(", sector {}", *sector) : "");
}

image_info inspect_image(const std::filesystem::path& file, const image_options& options) {
    constexpr std::array<std::string_view, 3> kind_names{"raw", "emu", "tran"};
    const auto tracks = open_any(file, options);
    const image_kind kind = kind_of_image(file);
    image_info info = survey_image(*tracks, candidate_formats(options));
    info.kind = kind_names[static_cast<int>(kind)];
    info.warnings = tracks->warnings();
    if (kind == image_kind::raw) {
        info.interleave.reset();
    }
    return info;
}

std::vector<std::string> convert_image(const std::filesystem::path& in,
                                       const std::filesystem::path& out,
                                       const image_options& options) {
    const image_kind kind = kind_to_save(out);
    file_ledger files;
    files.add_configs({in, options.format.value_or("")});
    files.add_log(out);
    const auto tracks = open_any(in, options);
    const std::vector<track_format> formats = candidate_formats(options);
    std::vector<std::string> warnings = tracks->warnings();
    const auto on_misfit = [&](const std::string& misfit) {
        // An .emu holds cells, whatever their format.
        if (kind == image_kind::raw) {
            fail_file(in, misfit);
        }
        warnings.push_back(fmt::format("{}: {}", printable(in.string()), misfit));
    };
    for (std::string& loss : save_image(*tracks, out, formats, on_misfit)) {
        warnings.push_back(std::move(loss));
    }
    return warnings;
}

}  // namespace platter::media
