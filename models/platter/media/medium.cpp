#include <platter/base/error.h>
#include <platter/media/detail/format_fit.h>
#include <platter/media/detail/image_files.h>
#include <platter/media/detail/surfaces.h>
#include <platter/media/detail/survey.h>
#include <platter/media/medium.h>

namespace platter::media {

using namespace platter::detail;

namespace {

/// A track image, or a user's controller, may have another format than the layout's.
std::vector<track_format> formats_for(const sector_layout& layout) {
    std::vector<track_format> formats = shipped_track_formats();
    formats.insert(formats.begin(), load_track_format(layout.format, layout.sector_bytes));
    return formats;
}

}  // namespace

medium::medium(std::unique_ptr<surfaces> tracks, sector_layout layout)
    : surfaces_(std::move(tracks)), layout_(std::move(layout)) {
    // A mistake in the layout must not wait for save(), when there is work to lose.
    load_track_format(layout_.format, layout_.sector_bytes);
}

medium::medium(medium&&) noexcept = default;
medium& medium::operator=(medium&&) noexcept = default;
medium::~medium() = default;

medium medium::blank(const geometry& size, const sector_layout& layout) {
    return {std::make_unique<surfaces>(size, nullptr), layout};
}

medium medium::formatted(const geometry& size, const sector_layout& layout) {
    return {std::make_unique<surfaces>(size, zeroed_tracks(size, layout)), layout};
}

medium medium::load(const std::filesystem::path& image, const geometry& size,
                    const sector_layout& layout) {
    return {
        std::make_unique<surfaces>(size, kind_of_image(image) == image_kind::raw
                                             ? open_raw_image(image, size, layout)
                                             : open_track_image(image, formats_for(layout), size)),
        layout};
}

const geometry& medium::size() const {
    return surfaces_->size();
}

const std::vector<std::string>& medium::warnings() const {
    return surfaces_->warnings();
}

std::vector<std::string> medium::save(const std::filesystem::path& file) const {
    // To refuse would lose the run. Tracks with no sector are among the losses already.
    std::string misfit;
    std::vector<std::string> losses = save_image(*surfaces_, file, formats_for(layout_),
                                                 [&](const std::string& why) { misfit = why; });
    if (!misfit.empty() && misfit != no_sector_reads && kind_to_save(file) == image_kind::raw) {
        losses.insert(losses.begin(), misfit);
    }
    return losses;
}

}  // namespace platter::media
