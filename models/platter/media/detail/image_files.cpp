#include <platter/base/detail/text.h>
#include <platter/media/detail/containers.h>
#include <platter/media/detail/format_fit.h>
#include <platter/media/detail/image_files.h>
#include <platter/media/detail/image_reader.h>
#include <platter/media/detail/mfm_util_options.h>
#include <platter/media/detail/raw_file.h>
#include <platter/media/detail/survey.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail {
namespace {

/// The size of an .emu track that cuts off no sector. A capture that does not start at index, or
/// a sector written across index, needs more than the one revolution that is usual.
std::uint32_t emu_bytes_needed(const track_source& tracks, const track_format& format) {
    std::size_t needed = tracks.header().track_bytes;
    for (std::size_t index = 0; index < tracks.track_count(); ++index) {
        const cells code = tracks.cells_of(tracks.address_of(index));
        if (code.size() <= needed * 8) {
            continue;
        }
        const std::vector<found_sector> found = scan_sectors(code, format);
        for (const found_sector* sector : best_copies(found, format)) {
            if (sector != nullptr && sector->state != data_state::cut_off) {
                needed = std::max(needed, (sector->end + 31) / 32 * 4);
            }
        }
    }
    return static_cast<std::uint32_t>(std::min<std::size_t>(needed, longest_emu_track));
}

/// From the first tracks that have any ID.
std::string sample_misfit(const track_source& tracks, const track_format* format) {
    constexpr std::size_t enough_tracks = 32;
    if (format == nullptr) {
        return std::string(no_sector_reads);
    }
    format_fit fit;
    std::size_t sampled = 0;
    for (std::size_t index = 0; index < tracks.track_count() && sampled < enough_tracks; ++index) {
        const std::vector<found_sector> found =
            scan_sectors(tracks.cells_of(tracks.address_of(index)), *format);
        sampled += found.empty() ? 0 : 1;
        for (const found_sector& sector : found) {
            fit.add(sector, *format);
        }
    }
    return fit.misfit(*format, true);
}

path without_gz(const path& file) {
    return lower_case(file.extension().string()) == ".gz" ? file.stem() : file;
}

image_kind kind_by_name(const path& file) {
    const std::string extension = lower_case(without_gz(file).extension().string());
    if (extension == ".tran") {
        return image_kind::tran;
    }
    return extension == ".emu" ? image_kind::emu : image_kind::raw;
}

}  // namespace

image_kind kind_of_image(const path& file) {
    const std::string start = start_of_image(file, 12);
    if (start.compare(0, track_image_magic.size(), track_image_magic) == 0) {
        return start.back() == tran_kind_byte ? image_kind::tran : image_kind::emu;
    }
    return kind_by_name(file);
}

image_kind kind_to_save(const path& file) {
    const image_kind kind = kind_by_name(file);
    if (kind == image_kind::tran || has_container_extension(without_gz(file))) {
        fail_file(file,
                  fmt::format("an image cannot be saved as {}; name it .emu, or like .img for "
                              "a raw one, and add .gz to compress it",
                              printable(without_gz(file).extension().string())));
    }
    return kind;
}

void require_true_name(const path& file) {
    const std::optional<container> packing = container_of(file);
    // Whole sectors may be a disk that merely starts like a gzip file.
    const bool loses_packing =
        packing && (packing->what == container::kind::chd ||
                    (packing->what == container::kind::gzip && without_gz(file) == file &&
                     readable_size(file) % 256 != 0));
    std::string_view is;
    if (const image_kind kind = kind_of_image(file); kind != kind_to_save(file)) {
        is = kind == image_kind::emu ? "an .emu" : "a .tran";
    } else if (loses_packing) {
        is = packing->name;
    }
    if (!is.empty()) {
        fail_file(file, fmt::format("this is {}, which a save under its name would turn into "
                                    "another kind; rename it, or save to another file",
                                    is));
    }
}

std::unique_ptr<track_source> open_track_image(const path& file,
                                               const std::vector<track_format>& formats) {
    // The name decides where it can, so that a file of the other kind is refused as such.
    const image_kind named = kind_by_name(file);
    return (named == image_kind::raw ? kind_of_image(file) : named) == image_kind::tran
               ? open_tran(file, formats)
               : open_emu(file);
}

std::unique_ptr<track_source> open_track_image(const path& file,
                                               const std::vector<track_format>& formats,
                                               const media::geometry& drive) {
    auto image = open_track_image(file, formats);
    const media::geometry& size = image->size();
    if (size.cylinders > drive.cylinders || size.heads > drive.heads) {
        fail_file(file, fmt::format("offset {}: the image has {} cylinders and {} heads, but the "
                                    "drive has only {} and {}",
                                    kind_of_image(file) == image_kind::emu ? 24 : 20,
                                    size.cylinders, size.heads, drive.cylinders, drive.heads));
    }
    return image;
}

std::vector<std::string> save_image(const track_source& tracks, const path& file,
                                    const std::vector<track_format>& formats,
                                    const std::function<void(const std::string&)>& on_misfit) {
    const image_kind kind = kind_to_save(file);
    const track_format* detected = detect_format(tracks, formats);
    if (kind == image_kind::emu) {
        const std::uint32_t usual = tracks.header().track_bytes;
        const std::uint32_t needed = detected ? emu_bytes_needed(tracks, *detected) : usual;
        const std::string misfit = sample_misfit(tracks, detected);
        if (!misfit.empty()) {
            on_misfit(misfit);
        }
        emu_header header = tracks.header();
        header.track_bytes = needed;
        header.command_line = mfm_util_options(tracks, misfit.empty() ? detected : nullptr);
        save_emu(tracks, file, header);
        if (needed == usual) {
            return {};
        }
        return {
            fmt::format("a track of {} bytes cannot hold a sector that ends after one "
                        "revolution: saved with tracks of {} bytes",
                        usual, needed)};
    }
    disk_survey survey;
    write_image(file, [&](const byte_sink& write) {
        survey = survey_disk(tracks, detected ? *detected : formats.at(0), write);
        if (!survey.misfit.empty()) {
            on_misfit(survey.misfit);
        }
    });
    return raw_image_losses(survey);
}

}  // namespace platter::detail
