#include <platter/base/error.h>
#include <platter/core/detail/random.h>
#include <platter/media/detail/raw_file.h>
#include <platter/wren/detail/bit_surfaces.h>
#include <platter/wren/detail/raw_export.h>
#include <platter/wren/medium.h>

#include <fmt/core.h>

#include <set>

namespace platter::wren {
namespace {

using namespace detail;

// §8.1
constexpr unsigned defect_free_bytes = 60;
constexpr std::size_t most_defective_tracks = 22;
constexpr unsigned error_free_spares = 4;
constexpr unsigned typical_defect_bits = 11;

/// On this track's surface, were it to have a defect too.
std::set<unsigned> defective_cylinders(const std::vector<defect>& logged,
                                       const media::track_address& track) {
    std::set<unsigned> cylinders{track.cylinder};
    for (const defect& spot : logged) {
        if (spot.track.head == track.head) {
            cylinders.insert(spot.track.cylinder);
        }
    }
    return cylinders;
}

bool surface_has_room(const std::vector<defect>& logged, const media::track_address& track) {
    return defective_cylinders(logged, track).size() <= most_defective_tracks;
}

/// A drive of one's own that has no more spares than those is not held to this.
bool leaves_clean_spares(const bit_surfaces& disks, const media::track_address& track) {
    const geometry& size = disks.size();
    const std::ptrdiff_t spares = size.log_cylinder() - size.primary_cylinders;
    const std::set<unsigned> spoilt = defective_cylinders(disks.factory_defects(), track);
    return spares <= error_free_spares ||
           spares - std::distance(spoilt.lower_bound(size.primary_cylinders), spoilt.end()) >=
               error_free_spares;
}

}  // namespace

sector_format sector_format::of(unsigned sector_bytes) {
    if (sector_bytes != 256 && sector_bytes != 512) {
        throw input_error(fmt::format("sectors have 256 or 512 bytes, not {}", sector_bytes));
    }
    return {sector_bytes, sector_bytes == 256 ? 32U : 17U};
}

medium::medium(std::unique_ptr<bit_surfaces> tracks) : surfaces_(std::move(tracks)) {}
medium::medium(medium&&) noexcept = default;
medium& medium::operator=(medium&&) noexcept = default;
medium::~medium() = default;

medium medium::blank(const geometry& size, const sector_format& format) {
    return medium(std::make_unique<bit_surfaces>(size, format));
}

medium medium::formatted(const geometry& size, const sector_format& format, unsigned interleave) {
    medium disks = blank(size, format);
    disks.surfaces_->preformat(interleave, {});
    return disks;
}

medium medium::load(const std::filesystem::path& image, const geometry& size,
                    const sector_format& format, unsigned interleave) {
    medium disks = blank(size, format);
    const std::size_t capacity = std::size_t{size.blocks(format)} * format.sector_bytes;
    disks.surfaces_->preformat(interleave, read_raw_image(image, capacity, format.sector_bytes));
    return disks;
}

const geometry& medium::size() const {
    return surfaces_->size();
}

const sector_format& medium::format() const {
    return surfaces_->format();
}

void medium::add_factory_defect(const defect& spot) {
    const auto require = [](bool kept, const std::string& rule) {
        if (!kept) {
            throw input_error(rule);
        }
    };
    require(
        spot.track.cylinder > 0 && spot.track.cylinder < size().log_cylinder(),
        fmt::format("a factory defect lies on a cylinder from 1 to {}", size().log_cylinder() - 1));
    require(spot.track.head < size().heads,
            fmt::format("the drive's heads are 0 to {}", size().heads - 1));
    require(spot.bits >= 1 && spot.bits <= 64, "a defect has 1 to 64 bits");
    require(spot.byte >= defect_free_bytes && spot.byte <= track_bytes - (spot.bits + 7) / 8,
            fmt::format("a factory defect lies within bytes {} to {} of its track",
                        defect_free_bytes, track_bytes - 1));
    require(surfaces_->factory_defects().size() < defect_log::most_entries,
            fmt::format("the defect log holds at most {} defects", defect_log::most_entries));
    require(surface_has_room(surfaces_->factory_defects(), spot.track),
            fmt::format("at most {} tracks of a surface have defects", most_defective_tracks));
    require(leaves_clean_spares(*surfaces_, spot.track),
            fmt::format("{} spare tracks of each surface have no defects", error_free_spares));
    surfaces_->add_factory_defect(spot);
}

void medium::add_factory_defects(unsigned count, std::uint64_t seed) {
    random_stream stream(seed, "medium", "factory_defects");
    const auto draw = [&stream](unsigned min, unsigned max) {
        return static_cast<unsigned>(stream.between(min * 1ns, max * 1ns) / 1ns);
    };
    for (; count > 0; --count) {
        defect spot{{draw(1, size().log_cylinder() - 1), draw(0, size().heads - 1)},
                    draw(defect_free_bytes, track_bytes - 2),
                    draw(1, typical_defect_bits)};
        if (!leaves_clean_spares(*surfaces_, spot.track)) {
            spot.track.cylinder = draw(1, std::max(size().primary_cylinders - 1, 1U));
        }
        for (unsigned tried = 0;
             tried < size().heads && !surface_has_room(surfaces_->factory_defects(), spot.track);
             ++tried) {
            spot.track.head = (spot.track.head + 1) % size().heads;
        }
        add_factory_defect(spot);
    }
}

std::vector<std::string> medium::save(const std::filesystem::path& file) const {
    require_raw_name(file);
    const raw_export image = export_blocks(*surfaces_);
    write_image(file, [&](const byte_sink& write) { write(image.data); });
    return image.losses;
}

}  // namespace platter::wren
