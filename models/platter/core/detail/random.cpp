#include <platter/core/detail/random.h>

#include <vector>

namespace platter::detail {

random_stream::random_stream(std::uint64_t seed, std::string_view device,
                             std::string_view purpose) {
    std::vector<std::uint32_t> key{static_cast<std::uint32_t>(seed),
                                   static_cast<std::uint32_t>(seed >> 32)};
    for (const std::string_view part : {device, purpose}) {
        for (const char letter : part) {
            key.push_back(static_cast<unsigned char>(letter));
        }
        key.push_back(0);
    }
    std::seed_seq sequence(key.begin(), key.end());
    engine_.seed(sequence);
}

duration ranged_delay::next() {
    switch (corner_) {
        case corner::min: return range_.min;
        case corner::max: return range_.max;
        case corner::random: return stream_.between(range_.min, range_.max);
        case corner::typical: break;
    }
    return range_.typical;
}

}  // namespace platter::detail
