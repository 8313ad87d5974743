#include <platter/base/detail/byte_order.h>
#include <platter/codec/detail/mfm.h>

#include <algorithm>
#include <array>

namespace platter::detail::mfm {
namespace {

constexpr std::uint64_t data_cells = 0x5555'5555'5555'5555;

/// Each byte with its bits in the data cells.
constexpr auto spread_bytes = [] {
    std::array<std::uint16_t, 256> table{};
    for (unsigned byte = 0; byte < table.size(); ++byte) {
        for (unsigned bit = 0; bit < 8; ++bit) {
            table[byte] |= static_cast<std::uint16_t>((byte >> bit & 1) << 2 * bit);
        }
    }
    return table;
}();

std::uint64_t spread(std::uint32_t bits) {
    const auto part = [bits](unsigned place) {
        return std::uint64_t{spread_bytes[bits >> 8 * place & 0xff]} << 16 * place;
    };
    return part(3) | part(2) | part(1) | part(0);
}

std::uint32_t gather(std::uint64_t bits) {
    bits &= data_cells;
    bits = (bits | bits >> 1) & 0x3333'3333'3333'3333;
    bits = (bits | bits >> 2) & 0x0f0f'0f0f'0f0f'0f0f;
    bits = (bits | bits >> 4) & 0x00ff'00ff'00ff'00ff;
    bits = (bits | bits >> 8) & 0x0000'ffff'0000'ffff;
    return static_cast<std::uint32_t>(bits | bits >> 16);
}

/// Encodes `count` bytes, asking `four_at` for four at a time, the first on top.
template <class FourAt>
void encode(cells& out, std::size_t count, FourAt four_at) {
    std::uint64_t previous = out.size() > 0 && out[out.size() - 1] ? 1 : 0;
    out.append_windows(count * byte_cells, [&](std::size_t done) {
        const std::uint64_t data = spread(four_at(done / byte_cells));
        const std::uint64_t clocks = ~(data << 1 | data >> 1 | previous << 63 | data_cells);
        previous = data & 1;
        return data | clocks;
    });
}

bool reproduces(const waveform& candidate, const std::vector<duration>& pulses, duration end) {
    std::size_t cell = 0;
    for (const duration pulse : pulses) {
        if (candidate.time_of(cell) != pulse) {
            return false;
        }
        cell = candidate.code.next_transition(cell + 1);
    }
    return cell == candidate.code.size() || candidate.time_of(cell) >= end;
}

/// Solves for the start and the precompensation from the first two pulses that differ in sign.
void fit(waveform& candidate, const std::vector<duration>& pulses) {
    candidate.start = pulses.front();
    candidate.precompensation = 0ns;
    const int first_sign = precompensation_sign(candidate.code, 0);
    std::size_t cell = 0;
    for (const duration pulse : pulses) {
        if (const int sign = precompensation_sign(candidate.code, cell); sign != first_sign) {
            candidate.precompensation = (pulse - candidate.time_of(cell)) / (sign - first_sign);
            candidate.start -= first_sign * candidate.precompensation;
            return;
        }
        cell = candidate.code.next_transition(cell + 1);
    }
}

}  // namespace

void append(cells& out, const std::uint8_t* data, std::size_t count) {
    encode(out, count, [data, count](std::size_t at) {
        const std::size_t left = count - at;
        return left >= 4 ? load_big_endian<std::uint32_t>(data + at)
                         : big_endian(data + at, left) << (32 - 8 * left);
    });
}

void append_repeated(cells& out, std::uint8_t byte, std::size_t count) {
    encode(out, count, [byte](std::size_t /*at*/) { return byte * 0x0101'0101U; });
}

void append_field(cells& out, const bytes& field) {
    out.append(mark_cells, byte_cells);
    append(out, field.data() + 1, field.size() - 1);
}

bytes decode(const cells& in, std::size_t first_cell, std::size_t count) {
    bytes data(count + 3);
    std::uint8_t* const out = data.data();
    for (std::size_t done = 0; done < count; done += 4) {
        store_big_endian(out + done, gather(in.window(first_cell + done * byte_cells)));
    }
    data.resize(count);
    return data;
}

std::optional<std::size_t> find_mark(const cells& in, std::size_t from, std::size_t to) {
    constexpr std::size_t stride = 64 - byte_cells;
    for (std::size_t base = from + lead_in_cells; base + byte_cells <= to; base += stride) {
        // Tries `stride` places at once, on the mark's five transitions and the four before them.
        const std::uint64_t ahead = in.window(base);
        const std::uint64_t behind = in.window(base - 8);
        std::uint64_t places = ahead << 1 & ahead << 5 & ahead << 8 & ahead << 12 & ahead << 15 &
                               behind & behind << 2 & behind << 4 & behind << 6 &
                               ~std::uint64_t{0} << byte_cells;
        while (places != 0) {
            const int offset = __builtin_clzll(places);
            const std::size_t mark = base + offset;
            if (in.window(mark - lead_in_cells) >> (64 - sync_cells) == sync_pattern &&
                mark + byte_cells <= to) {
                return mark;
            }
            places ^= std::uint64_t{1} << (63 - offset);
        }
    }
    return std::nullopt;
}

bool is_legal(const cells& in, std::size_t from, std::size_t to) {
    constexpr std::size_t stride = 60;
    for (; from < to; from += stride) {
        const std::uint64_t ones = in.window(from);
        const std::uint64_t crowded = ones & ones << 1;
        const std::uint64_t empty = ~(ones | ones << 1 | ones << 2 | ones << 3);
        if ((crowded | empty) >> (64 - std::min(stride, to - from)) != 0) {
            return false;
        }
    }
    return true;
}

void invert_bit(cells& in, std::size_t data_cell) {
    const bool bit = !in[data_cell];
    in.set(data_cell, bit);
    in.set(data_cell - 1, !bit && !in[data_cell - 2]);
    in.set(data_cell + 1, !bit && !in[data_cell + 2]);
}

std::optional<waveform> fold(const std::vector<duration>& pulses, duration end) {
    if (pulses.empty()) {
        return std::nullopt;
    }
    waveform candidate;
    duration previous = pulses.front() - cell_time;
    for (const duration pulse : pulses) {
        const std::int64_t distance = (pulse - previous + cell_time / 2) / cell_time;
        if (distance < 1 || distance > 64) {
            return std::nullopt;
        }
        candidate.code.append_transition(distance);
        previous = pulse;
    }
    // The last pulse may have been shifted for a neighbour that write gate then cut off.
    for (int tries = 0; tries < 2; ++tries) {
        fit(candidate, pulses);
        if (reproduces(candidate, pulses, end)) {
            return candidate;
        }
        candidate.code.append_transition(2);
    }
    return std::nullopt;
}

}  // namespace platter::detail::mfm
