#include <platter/base/error.h>
#include <platter/scsi_disk/detail/medium/medium.h>

#include <fmt/core.h>

#include <list>

namespace platter::scsi_disk::detail {
namespace {

bool map_out(zoned_layout& layout, const std::vector<defect>& defects) {
    return std::all_of(defects.begin(), defects.end(), [&](const defect& spot) {
        const auto place = layout.sector_of(spot);
        return !place || layout.retire(*place);
    });
}

std::uint64_t sector_key(const sector_address& place) {
    return std::uint64_t{place.cylinder} << 40 | std::uint64_t{place.head} << 24 | place.sector;
}

}  // namespace

medium::medium(const drive_data& data, const format_settings& settings,
               const drive_options& options)
    : data_(data),
      layout_(data, settings),
      formatted_(options.formatted),
      primary_(options.defects) {
    for (const defect& spot : primary_) {
        if (!layout_.is_on_medium(spot)) {
            throw input_error(fmt::format("a {} has no byte {} on cylinder {}, head {}", data.name,
                                          spot.bytes_from_index, spot.cylinder, spot.head));
        }
    }
    if (primary_.size() > most_defects || !map_out(layout_, primary_)) {
        throw input_error("the drive has more defects than it can map out");
    }
    if (!options.image.empty()) {
        contents_.open(options.image, std::uint64_t{layout_.blocks()} * layout_.block_bytes());
    }
}

bool medium::begin_format(const format_settings& settings, std::vector<defect> grown) {
    zoned_layout fresh(data_, settings);
    if (primary_.size() + grown.size() > most_defects || grown.size() > data_.most_grown_defects ||
        !map_out(fresh, primary_) || !map_out(fresh, grown)) {
        return false;
    }
    layout_ = std::move(fresh);
    flaws_.refile([this](const flaw& each) { return sector_with(each.spot); });
    bursts_.refile([this](const burst& each) { return sector_with(each.spot); });
    grown_ = std::move(grown);
    formatted_ = false;
    contents_.erase();
    miswritten_.clear();
    return true;
}

bool medium::reassign(std::uint32_t lba) {
    for (unsigned part = 0; part < layout_.parts(); ++part) {
        const sector_address place = layout_.locate(lba, part);
        if (primary_.size() + grown_.size() >= most_defects ||
            grown_.size() >= data_.most_grown_defects || !layout_.retire(place)) {
            return false;
        }
        grown_.push_back(layout_.place_of(place));
        miswritten_.erase(std::uint64_t{lba} * layout_.parts() + part);
    }
    return true;
}

fault medium::make_flaw(const medium_error& spec) {
    // One fault may be active several times over.
    return [this, spec, numbers = std::make_shared<std::list<std::size_t>>()](bool active) {
        if (active && spec.lba < layout_.blocks()) {
            const defect spot = layout_.place_of(layout_.locate(spec.lba));
            numbers->push_back(flaws_.add(sector_with(spot), {spot, spec.what}));
        } else if (!active && !numbers->empty()) {
            flaws_.remove(numbers->front());
            numbers->pop_front();
        }
    };
}

std::uint64_t medium::sector_with(const defect& spot) const {
    constexpr std::uint64_t between_sectors = ~std::uint64_t{0};
    const auto place = layout_.sector_of(spot);
    return place ? sector_key(*place) : between_sectors;
}

std::uint64_t medium::sector_with(std::uint32_t lba, unsigned part) const {
    return sector_key(layout_.locate(lba, part));
}

std::optional<medium_error::kind> medium::flaw_in(std::uint32_t lba) const {
    std::optional<medium_error::kind> newest;
    std::size_t newest_number = 0;
    for (unsigned part = 0; part < layout_.parts() && !flaws_.empty(); ++part) {
        const auto& there = flaws_.at(sector_with(lba, part));
        if (!there.empty() && there.rbegin()->first > newest_number) {
            newest_number = there.rbegin()->first;
            newest = there.rbegin()->second.what;
        }
    }
    return newest;
}

}  // namespace platter::scsi_disk::detail
