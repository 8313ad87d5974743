#pragma once

#include <platter/core/detail/random.h>

#include <array>
#include <numeric>

namespace platter::detail::traffic {

class dice {
public:
    dice(std::uint64_t seed, std::string_view owner, std::string_view purpose)
        : stream_(seed, owner, purpose) {}

    /// From `low` to `high`.
    std::uint32_t between(std::uint32_t low, std::uint32_t high) {
        return static_cast<std::uint32_t>(stream_.between(low * 1ns, high * 1ns) / 1ns);
    }
    duration up_to(duration longest) { return stream_.between(1ns, longest); }
    /// From 0 to one less than `count`.
    std::uint32_t below(std::size_t count) {
        return between(0, static_cast<std::uint32_t>(count - 1));
    }
    bool chance(double likelihood) {
        constexpr unsigned sides = 1'000'000'000;
        return below(sides) < likelihood * sides;
    }

    template <class List>
    auto one_of(const List& choices) {
        return choices[below(choices.size())];
    }

    /// The place of one of these weights, which must not all be zero.
    template <std::size_t Count>
    std::size_t weighted(const std::array<unsigned, Count>& weights) {
        unsigned left = below(std::accumulate(weights.begin(), weights.end(), 0U));
        std::size_t place = 0;
        while (left >= weights[place]) {
            left -= weights[place++];
        }
        return place;
    }

private:
    random_stream stream_;
};

}  // namespace platter::detail::traffic
