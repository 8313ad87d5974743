#pragma once

#include <platter/base/detail/files.h>
#include <platter/media/detail/sector_scan.h>
#include <platter/media/detail/track_source.h>
#include <platter/media/image.h>

#include <map>

namespace platter::detail {

/// Everything that decoding a whole disk in one format shows.
struct disk_survey {
    /// The sectors in logical order, with a replaced track's data taken from its alternate.
    bytes data;
    /// How many tracks have each interleave.
    std::map<unsigned, std::size_t> interleaves;
    std::size_t good_sectors = 0;
    std::vector<media::image_defect> defects;
    /// Why the format cannot be the disk's own; empty if it can.
    std::string misfit;
};

disk_survey survey_disk(const track_source& tracks, const track_format& format);

/// The same, but hands the data to `take` a track at a time, and keeps none.
disk_survey survey_disk(const track_source& tracks, const track_format& format,
                        const byte_sink& take);

/// The first of `formats` that reads a sample of the tracks best, or null if none reads anything.
const track_format* detect_format(const track_source& tracks,
                                  const std::vector<track_format>& formats);

std::vector<track_format> shipped_track_formats();

std::vector<std::string> raw_image_losses(const disk_survey& survey);

}  // namespace platter::detail
