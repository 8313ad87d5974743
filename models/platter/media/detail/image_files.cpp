#include <platter/base/detail/text.h>
#include <platter/media/detail/image_files.h>
#include <platter/media/detail/image_reader.h>
#include <platter/media/detail/survey.h>

#include <fmt/core.h>

#include <fstream>

namespace platter::detail {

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
    if (kind_to_save(file) == image_kind::emu) {
        save_emu(tracks, file);
        return {};
    }
    const track_format* detected = detect_format(tracks, formats);
    const disk_survey survey = survey_disk(tracks, detected != nullptr ? *detected : formats.at(0));
    write_file(file, survey.data);
    return raw_image_losses(survey);
}

}  // namespace platter::detail
