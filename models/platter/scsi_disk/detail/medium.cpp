#include <platter/base/error.h>
#include <platter/scsi_disk/detail/medium.h>

#include <fmt/core.h>

namespace platter::scsi_disk::detail {
namespace {

bool map_out(zoned_layout& layout, const std::vector<defect>& defects) {
    return std::all_of(defects.begin(), defects.end(), [&](const defect& spot) {
        const auto place = layout.sector_of(spot);
        return !place || layout.retire(*place);
    });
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
    return [this, lba = spec.lba, held = std::make_shared<flaw>(flaw{{}, spec.what})](bool active) {
        if (active && lba < layout_.blocks()) {
            held->spot = layout_.place_of(layout_.locate(lba));
            flaws_.set(held, true);
        } else if (!active) {
            flaws_.set(held, false);
        }
    };
}

bool medium::lies_in(const defect& spot, const sector_address& place) const {
    return spot.cylinder == place.cylinder && spot.head == place.head &&
           layout_.sector_of(spot) == place;
}

std::optional<medium_error::kind> medium::flaw_in(std::uint32_t lba) const {
    std::optional<medium_error::kind> newest;
    for (const auto& each : flaws_.values()) {
        for (unsigned part = 0; part < layout_.parts(); ++part) {
            if (lies_in(each->spot, layout_.locate(lba, part))) {
                newest = each->what;
            }
        }
    }
    return newest;
}

}  // namespace platter::scsi_disk::detail
