#include <platter/media/detail/track_format.h>

#include <algorithm>

namespace platter::detail {
namespace {

constexpr std::uint8_t gap_byte = 0x4e;

unsigned mask_of(const id_bits& bits) {
    return (1U << bits.count) - 1;
}

}  // namespace

// Values are XORed into the template, as some formats fold cylinder bits into the FEh.
bytes track_format::id_field(const sector_id& id) const {
    const auto kind = static_cast<unsigned>(id.kind);
    const std::array<unsigned, 5> values{id.track.cylinder, id.track.head, id.sector, kind >> 1,
                                         kind & 1};
    bytes field = id_template;
    for (const id_bits& bits : id_layout) {
        const unsigned value = values[static_cast<int>(bits.source)] >> bits.from_bit;
        field[bits.byte] ^= static_cast<std::uint8_t>((value & mask_of(bits)) << bits.shift);
    }
    id_check.append_check(field);
    return field;
}

bool track_format::is_id(const bytes& field) const {
    unsigned fixed = 0xff;
    for (const id_bits& bits : id_layout) {
        if (bits.byte == 1) {
            fixed &= ~(mask_of(bits) << bits.shift);
        }
    }
    return ((field[1] ^ id_template[1]) & fixed) == 0;
}

sector_id track_format::parse_id(const bytes& field) const {
    std::array<unsigned, 5> values{};
    for (const id_bits& bits : id_layout) {
        const unsigned byte = field[bits.byte] ^ id_template[bits.byte];
        values[static_cast<int>(bits.source)] |= (byte >> bits.shift & mask_of(bits))
                                                 << bits.from_bit;
    }
    const auto [cylinder, head, sector, bad, alternate] = values;
    return {{cylinder, head}, static_cast<track_kind>((bad & 1) << 1 | (alternate & 1)), sector};
}

bool track_format::can_name(const media::track_address& address) const {
    return parse_id(id_field({address, track_kind::good, 0})).track == address;
}

bytes track_format::data_field(const std::uint8_t* data) const {
    bytes field;
    field.reserve(data_length());
    field.assign(data_mark.begin(), data_mark.end());
    field.insert(field.end(), data, data + sector_bytes);
    data_check.append_check(field);
    return field;
}

bool track_format::is_data(const bytes& field) const {
    return std::equal(data_mark.begin(), data_mark.end(), field.begin());
}

std::optional<error_burst> track_format::locate_error(std::uint32_t syndrome,
                                                      unsigned longest) const {
    return data_check.locate(syndrome, data_length() - data_mark.size(), longest);
}

cells track_format::encode(const std::vector<sector_fields>& fields, const track_gaps& spacing,
                           std::size_t length) const {
    cells code;
    code.reserve(length * mfm::byte_cells);
    unsigned gap = spacing.after_index;
    for (const sector_fields& sector : fields) {
        mfm::append_repeated(code, gap_byte, gap);
        mfm::append_repeated(code, 0, spacing.before_id);
        mfm::append_field(code, sector.id);
        mfm::append_repeated(code, 0, spacing.after_id);
        if (sector.data.empty()) {
            mfm::append_repeated(code, gap_byte,
                                 spacing.before_data + data_length() + spacing.after_data);
        } else {
            mfm::append_repeated(code, 0, spacing.before_data);
            mfm::append_field(code, sector.data);
            mfm::append_repeated(code, 0, spacing.after_data);
        }
        gap = spacing.between_sectors;
    }
    mfm::append_repeated(code, gap_byte, length - std::min(length, code.size() / mfm::byte_cells));
    return code;
}

std::vector<unsigned> interleave_order(unsigned sectors, unsigned interleave) {
    const unsigned empty = sectors;
    std::vector<unsigned> order(sectors, empty);
    unsigned slot = 0;
    for (unsigned sector = 0; sector < sectors; ++sector) {
        while (order[slot] != empty) {
            slot = (slot + 1) % sectors;
        }
        order[slot] = sector;
        slot = (slot + std::max(interleave, 1U)) % sectors;
    }
    return order;
}

}  // namespace platter::detail
