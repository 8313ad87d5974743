#include <platter/codec/detail/rll17.h>

#include <array>

// A pair xy becomes (not x, x and y, not y). Where that would put two ones together, x0 0y becomes
// the code of xy, and then 000.
namespace platter::detail {

std::vector<bool> encode_rll17(const bytes& data) {
    const std::size_t pairs = data.size() * 4;
    const auto pair_at = [&](std::size_t place) {
        return data[place / 4] >> (6 - place % 4 * 2) & 3;
    };
    std::vector<bool> channel;
    for (std::size_t place = 0; place < pairs; ++place) {
        const bool x = (pair_at(place) & 2) != 0;
        bool y = (pair_at(place) & 1) != 0;
        const bool merged = !y && place + 1 < pairs && (pair_at(place + 1) & 2) == 0;
        if (merged) {
            y = (pair_at(++place) & 1) != 0;
        }
        channel.insert(channel.end(), {!x, x && y, !y});
        channel.resize(channel.size() + (merged ? 3 : 0));
    }
    return channel;
}

bytes decode_rll17(const std::vector<bool>& channel) {
    bytes data(channel.size() / 12);
    const std::size_t groups = data.size() * 4;
    const auto is_blank = [&](std::size_t group) {
        return group < groups && !channel[3 * group] && !channel[3 * group + 1] &&
               !channel[3 * group + 2];
    };
    for (std::size_t group = 0; group < groups; ++group) {
        const bool second_half = group > 0 && is_blank(group);
        const bool x = !second_half && !channel[3 * group];
        const bool y =
            second_half ? !channel[3 * group - 1] : !channel[3 * group + 2] && !is_blank(group + 1);
        data[group / 4] =
            static_cast<std::uint8_t>(data[group / 4] << 2 | (x ? 2 : 0) | (y ? 1 : 0));
    }
    return data;
}

}  // namespace platter::detail
