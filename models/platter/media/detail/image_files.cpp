#include <platter/base/detail/text.h>
#include <platter/media/detail/image_files.h>
#include <platter/media/detail/image_reader.h>
#include <platter/media/detail/survey.h>

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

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

}  // namespace

image_kind kind_of_image(const path& file) {
    readable_size(file);
    std::array<char, 12> start{};
    std::ifstream(file, std::ios::binary).read(start.data(), start.size());
    if (std::string_view(start.data(), track_image_magic.size()) == track_image_magic) {
        return start.back() == tran_kind_byte ? image_kind::tran : image_kind::emu;
    }
    const std::string extension = lower_case(file.extension().string());
    if (extension == ".tran") {
        return image_kind::tran;
    }
    return extension == ".emu" ? image_kind::emu : image_kind::raw;
}

image_kind kind_to_save(const path& file) {
    const std::string extension = lower_case(file.extension().string());
    if (extension != ".img" && extension != ".emu") {
        fail_file(file, "an image can be saved as .img or .emu, and its name must end that way");
    }
    return extension == ".emu" ? image_kind::emu : image_kind::raw;
}

std::unique_ptr<track_source> open_track_image(const path& file) {
    const std::string extension = lower_case(file.extension().string());
    // The name decides where it can, so that a file of the other kind is refused as such.
    const bool is_tran =
        extension == ".tran" || (extension != ".emu" && kind_of_image(file) == image_kind::tran);
    return is_tran ? open_tran(file) : open_emu(file);
}

std::unique_ptr<track_source> open_track_image(const path& file, const media::geometry& drive) {
    auto image = open_track_image(file);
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
                                    const std::vector<track_format>& formats) {
    const image_kind kind = kind_to_save(file);
    const track_format* detected = detect_format(tracks, formats);
    if (kind == image_kind::emu) {
        const std::uint32_t usual = tracks.header().track_bytes;
        const std::uint32_t needed = detected ? emu_bytes_needed(tracks, *detected) : usual;
        save_emu(tracks, file, needed);
        if (needed == usual) {
            return {};
        }
        return {
            fmt::format("a track of {} bytes cannot hold a sector that ends after one "
                        "revolution: saved with tracks of {} bytes",
                        usual, needed)};
    }
    disk_survey survey;
    write_file_in_parts(file, [&](const byte_sink& write) {
        survey = survey_disk(tracks, detected ? *detected : formats.at(0), write);
    });
    return raw_image_losses(survey);
}

}  // namespace platter::detail
