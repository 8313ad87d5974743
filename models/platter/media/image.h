#pragma once

#include <platter/media/geometry.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace platter::media {

/// A track or a sector that is not plain good data.
struct image_defect {
    enum class kind : std::uint8_t {
        unformatted_track,
        bad_track,
        replaced_track,
        alternate_track,
        misplaced_track,
        flagged_sector,
        missing_sector,
        correctable_sector,
        bad_sector,
        stray_sector,
    };
    kind what = kind::bad_sector;
    track_address track;
    /// As its ID numbers it; none for a whole track.
    std::optional<unsigned> sector;
    std::string description;

    /// "cylinder 622, head 1, sector 9"
    std::string place() const;
};

/// What a file does not say about itself. A track image needs none of it.
struct image_options {
    /// The drive. A raw image needs one; a track image is padded to it with blank tracks.
    std::optional<geometry> drive;
    std::optional<std::string> format;
    /// For a raw image, the default is the first size that its format lists.
    std::optional<unsigned> sector_bytes;
    /// Lays out a raw image.
    std::optional<unsigned> interleave;
};

struct image_info {
    /// "raw", "emu" or "tran".
    std::string kind;
    geometry size;
    /// From the file's header, with control characters escaped.
    std::string note;
    /// Empty if no track format reads the image.
    std::string format;
    unsigned sector_bytes = 0;
    unsigned sectors_per_track = 0;
    /// That of most tracks; none for a raw image, or an order that no interleave gives.
    std::optional<unsigned> interleave;
    std::size_t good_sectors = 0;
    std::vector<image_defect> defects;
    /// Why no raw image can be made: no sector reads, or their numbers do not fit the format.
    std::string misfit;
    /// What is wrong with the file, though it can be read.
    std::vector<std::string> warnings;
};

/// Decodes every track. Throws input_error.
image_info inspect_image(const std::filesystem::path& file, const image_options& options = {});

/// Writes `out` as its extension says, whole or not at all. Returns what is wrong with `in`, and
/// what `out` could not hold, in sentences. Throws input_error, also for an image_info::misfit.
std::vector<std::string> convert_image(const std::filesystem::path& in,
                                       const std::filesystem::path& out,
                                       const image_options& options = {});

}  // namespace platter::media
