#include <platter/media/detail/format_fit.h>

#include <fmt/core.h>

namespace platter::detail {

void format_fit::add(const found_sector& sector, const track_format& format) {
    if (!sector.id_ok) {
        return;
    }
    const std::pair track{sector.id.track.cylinder, sector.id.track.head};
    const bool stray = sector.id.sector - format.first_sector >= format.sectors;
    const bool good = sector.state == data_state::good;
    tracks_.insert(track);
    good_ += good ? 1 : 0;
    if (good || !stray) {
        numbers_.insert(sector.id.sector);
    }
    if (good && stray) {
        tracks_with_strays_.insert(track);
    }
}

std::string format_fit::misfit(const track_format& format, bool whole_disk) const {
    if (good_ == 0) {
        return std::string(no_sector_reads);
    }
    const unsigned last = format.first_sector + format.sectors - 1;
    // A stray on a few tracks is damage, or a spare; on more, it is how the disk is numbered.
    const bool has_more = tracks_with_strays_.size() * 10 > tracks_.size();
    const bool has_fewer = whole_disk && tracks_.size() > 1 &&
                           (numbers_.count(format.first_sector) == 0 || numbers_.count(last) == 0);
    if (!has_more && !has_fewer) {
        return "";
    }
    return fmt::format(
        "the sectors are numbered {} to {}, which does not fit the {} format's {} to {}: the "
        "tracks need a --format file of their own",
        *numbers_.begin(), *numbers_.rbegin(), format.name, format.first_sector, last);
}

}  // namespace platter::detail
