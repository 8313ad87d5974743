#pragma once

#include <platter/base/detail/files.h>
#include <platter/media/detail/survey.h>

#include <memory>

namespace platter::detail {

enum class image_kind : std::uint8_t { raw, emu, tran };

/// By extension, but a file that starts like a track image is one whatever its name. Both look
/// through gzip.
image_kind kind_of_image(const path& file);

/// By extension, before any ".gz": raw, but for ".emu". Throws input_error for a kind that cannot
/// be written.
image_kind kind_to_save(const path& file);

/// For an image that is to be saved over itself. Throws input_error if its name would have it saved
/// as another kind than it is.
void require_true_name(const path& file);

/// Opens an .emu or .tran file, checking all of it. Retries are merged in the best of `formats`.
/// Throws input_error with the offset.
std::unique_ptr<track_source> open_track_image(
    const path& file, const std::vector<track_format>& formats = shipped_track_formats());

/// The same, for a drive that must have room for it.
std::unique_ptr<track_source> open_track_image(const path& file,
                                               const std::vector<track_format>& formats,
                                               const media::geometry& drive);

/// Formatted tracks that hold zeros, encoded on demand.
std::unique_ptr<track_source> zeroed_tracks(const media::geometry& size,
                                            const media::sector_layout& layout);

/// Throws input_error if the file is larger than the drive.
std::unique_ptr<track_source> open_raw_image(const path& file, const media::geometry& size,
                                             const media::sector_layout& layout);

void save_emu(const track_source& tracks, const path& file, const emu_header& header);

/// Saves as `file`'s extension says. The best of `formats` finds the sectors; the result says, in
/// sentences, what the file could not hold. `on_misfit` hears why no format suits the tracks, and
/// may throw to leave a raw image unwritten.
std::vector<std::string> save_image(const track_source& tracks, const path& file,
                                    const std::vector<track_format>& formats,
                                    const std::function<void(const std::string&)>& on_misfit);

}  // namespace platter::detail
