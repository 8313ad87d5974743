#include <platter/base/detail/text.h>
#include <platter/base/error.h>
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

std::unique_ptr<track_source> open_any(const path& file, const image_options& options) {
    if (kind_of_image(file) != image_kind::raw) {
        if (options.interleave) {
            fail_file(file,
                      "a track image has its own interleave; to change it, convert to .img first");
        }
        if (!options.drive) {
            return open_track_image(file);
        }
        return std::make_unique<surfaces>(*options.drive, open_track_image(file, *options.drive));
    }
    if (!options.drive) {
        fail_file(file, "a raw image does not say its geometry: name a drive");
    }
    const sector_layout usual;
    const std::string format = options.format.value_or(usual.format);
    const unsigned first_size = load_track_formats(format).front().sector_bytes;
    return open_raw_image(file, *options.drive,
                          {format, options.sector_bytes.value_or(first_size),
                           options.interleave.value_or(usual.interleave)});
}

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

}  // namespace

std::string image_defect::place() const {
    return fmt::format("cylinder {}, head {}{}", track.cylinder, track.head,
                       sector ? fmt::format(", sector {}", *sector) : "");
}

image_info inspect_image(const std::filesystem::path& file, const image_options& options) {
    constexpr std::array<std::string_view, 3> kind_names{"raw", "emu", "tran"};
    const auto tracks = open_any(file, options);
    const std::vector<track_format> formats = candidate_formats(options);
    const image_kind kind = kind_of_image(file);
    image_info info;
    info.kind = kind_names[static_cast<int>(kind)];
    info.size = tracks->size();
    info.note = printable(tracks->header().note);
    const track_format* format = detect_format(*tracks, formats);
    if (format == nullptr) {
        return info;
    }
    disk_survey survey = survey_disk(*tracks, *format, [](const bytes& /*data*/) {});
    info.format = format->name;
    info.sector_bytes = format->sector_bytes;
    info.sectors_per_track = format->sectors;
    info.good_sectors = survey.good_sectors;
    info.defects = std::move(survey.defects);
    const auto commonest =
        std::max_element(survey.interleaves.begin(), survey.interleaves.end(),
                         [](const auto& a, const auto& b) { return a.second < b.second; });
    if (kind != image_kind::raw && commonest != survey.interleaves.end()) {
        info.interleave = commonest->first;
    }
    return info;
}

std::vector<std::string> convert_image(const std::filesystem::path& in,
                                       const std::filesystem::path& out,
                                       const image_options& options) {
    const image_kind kind = kind_to_save(out);
    require_writable(out);
    const auto tracks = open_any(in, options);
    if (resolved(in) == resolved(out)) {
        fail_file(out, "this is the input file too; name another");
    }
    const std::vector<track_format> formats = candidate_formats(options);
    if (kind == image_kind::raw && detect_format(*tracks, formats) == nullptr) {
        fail_file(in, "no sector can be read: the tracks are blank, or need a format of their own");
    }
    return save_image(*tracks, out, formats);
}

}  // namespace platter::media
