#pragma once

#include <platter/media/detail/flaw_map.h>
#include <platter/wren/detail/defect_log.h>
#include <platter/wren/detail/sector_layout.h>

#include <unordered_map>

namespace platter::wren::detail {

/// Cells that read inverted.
struct bad_cells {
    cell_number first = 0;
    cell_number count = 0;
};

struct bit_flaw {
    media::track_address track;
    bad_cells extent;
    std::optional<recovery> recovered_by;
    /// If given, the extent counts from the byte sync pattern nearest to this cell, so that it
    /// stays on the same bits of a field that an update has moved.
    std::optional<cell_number> anchor;
};

/// The tracks of a drive. Only those written take memory; the rest are laid out on demand.
class bit_surfaces {
public:
    /// Blank. Throws input_error.
    bit_surfaces(const geometry& size, const sector_format& format);

    /// Formats all but the log's cylinder, with these blocks and then zeros. Throws input_error.
    void preformat(unsigned interleave, bytes blocks);

    const geometry& size() const { return size_; }
    const sector_format& format() const { return format_; }
    bool holds(const media::track_address& address) const {
        return address.cylinder < size_.cylinders && address.head < size_.heads;
    }
    media::track_address track_of(std::uint32_t lba) const {
        return {lba / format_.sectors / size_.heads, lba / format_.sectors % size_.heads};
    }

    /// What is recorded. Either reference holds until the next call of one of the two.
    const bit_track& read(const media::track_address& address);
    bit_track& alter(const media::track_address& address);

    struct located_track {
        media::track_address address;
        bit_track recorded;
        std::vector<sector_site> sites;
    };
    /// A block's track as a controller would find it: at its alternate if it was replaced.
    located_track locate(std::uint32_t lba) const;

    /// Returns a number for remove_flaw.
    std::size_t add_flaw(const bit_flaw& spot);
    void remove_flaw(std::size_t number) { flaws_.remove(number); }
    /// The flaws that show on a track when it is read in this way.
    std::vector<bad_cells> bad_cells_of(const media::track_address& address,
                                        const recovery& setting);

    void add_factory_defect(const defect& spot);
    const std::vector<defect>& factory_defects() const { return factory_defects_; }

private:
    std::size_t index_of(const media::track_address& address) const {
        return std::size_t{address.cylinder} * size_.heads + address.head;
    }
    bit_track recorded(const media::track_address& address) const;

    geometry size_;
    sector_format format_;
    /// The sector in each slot; empty on a blank medium.
    std::vector<unsigned> order_;
    bytes blocks_;
    std::unordered_map<std::size_t, bit_track> written_;
    std::vector<defect> factory_defects_;
    platter::detail::flaw_map<bit_flaw> flaws_;
    std::optional<media::track_address> cached_address_;
    bit_track cached_;
};

}  // namespace platter::wren::detail
