#include <platter/media/detail/sector_scan.h>

#include <algorithm>

namespace platter::detail {
namespace {

/// A data mark further than this from the end of an ID belongs to another sector.
constexpr std::size_t longest_id_to_data = 64 * mfm::byte_cells;

void read_data_field(const cells& code, std::size_t mark, const track_format& format,
                     found_sector& sector) {
    const bytes field = mfm::decode(code, mark, format.data_length());
    sector.data.assign(&field[format.data_mark.size()],
                       &field[format.data_mark.size()] + format.sector_bytes);
    sector.end = mark + field.size() * mfm::byte_cells;
    const std::uint32_t syndrome = format.data_check.remainder(field);
    if (syndrome == 0) {
        sector.state = data_state::good;
    } else if (sector.end > code.size()) {
        sector.state = data_state::cut_off;
    } else if (const auto burst = format.locate_error(syndrome, format.correctable_bits)) {
        burst->flip(sector.data.data(), sector.data.size());
        sector.burst_length = burst->length;
        sector.state = data_state::corrected;
    } else {
        sector.state = data_state::bad;
    }
}

}  // namespace

std::vector<found_sector> scan_sectors(const cells& code, const track_format& format) {
    std::vector<found_sector> found;
    std::size_t data_limit = 0;
    for (std::size_t from = 0; const auto mark = mfm::find_mark(code, from, code.size());) {
        from = *mark + mfm::byte_cells;
        bytes start = mfm::decode(code, *mark, format.id_length());
        const std::size_t id_end = *mark + start.size() * mfm::byte_cells;
        if (format.is_id(start) && id_end <= code.size()) {
            found_sector& sector = found.emplace_back();
            sector.id = format.parse_id(start);
            sector.id_ok = format.id_check.remainder(start) == 0;
            sector.id_field = std::move(start);
            sector.begin = *mark;
            sector.end = id_end;
            data_limit = id_end + longest_id_to_data;
        } else if (format.is_data(start) && *mark < data_limit) {
            read_data_field(code, *mark, format, found.back());
            data_limit = 0;
            if (found.back().state == data_state::good) {
                from = found.back().end;
            }
        }
    }
    return found;
}

std::vector<const found_sector*> best_copies(const std::vector<found_sector>& found,
                                             const track_format& format) {
    std::vector<const found_sector*> best(format.sectors);
    for (const found_sector& sector : found) {
        const unsigned index = sector.id.sector - format.first_sector;
        if (sector.id_ok && index < format.sectors &&
            (best[index] == nullptr || sector.state > best[index]->state)) {
            best[index] = &sector;
        }
    }
    return best;
}

std::optional<unsigned> interleave_of(const std::vector<found_sector>& found,
                                      const track_format& format) {
    if (found.size() < format.sectors) {
        return std::nullopt;
    }
    std::vector<unsigned> order;
    for (unsigned slot = 0; slot < format.sectors; ++slot) {
        order.push_back(found[slot].id.sector - format.first_sector);
    }
    // A skewed track, or a capture, need not start with the first sector.
    std::rotate(order.begin(), std::min_element(order.begin(), order.end()), order.end());
    for (unsigned interleave = 1; interleave < std::max(format.sectors, 2U); ++interleave) {
        if (order == interleave_order(format.sectors, interleave)) {
            return interleave;
        }
    }
    return std::nullopt;
}

}  // namespace platter::detail
