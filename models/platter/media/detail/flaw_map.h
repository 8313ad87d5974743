#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <utility>

namespace platter::detail {

/// A medium's flaws by their place, a track or a sector, so that a read meets only its own.
template <class Flaw>
class flaw_map {
public:
    using place = std::uint64_t;
    /// By number, which is oldest first.
    using list = std::map<std::size_t, Flaw>;

    /// Returns a number for remove(), which is never 0.
    std::size_t add(place where, Flaw spot) {
        file(where, ++added_, std::move(spot));
        return added_;
    }

    void remove(std::size_t number) {
        if (const auto known = places_.extract(number)) {
            const auto there = lists_.find(known.mapped());
            there->second.erase(number);
            if (there->second.empty()) {
                lists_.erase(there);
            }
        }
    }

    bool empty() const { return places_.empty(); }

    const list& at(place where) const {
        const auto found = lists_.find(where);
        return found != lists_.end() ? found->second : none_;
    }

    /// For when the places have changed their meaning.
    template <class Locate>
    void refile(Locate place_of) {
        for (const auto& [old, flaws] : std::exchange(lists_, {})) {
            for (const auto& [number, spot] : flaws) {
                file(place_of(spot), number, spot);
            }
        }
    }

private:
    void file(place where, std::size_t number, Flaw spot) {
        places_[number] = where;
        lists_[where].emplace(number, std::move(spot));
    }

    std::unordered_map<place, list> lists_;
    std::unordered_map<std::size_t, place> places_;
    list none_;
    std::size_t added_ = 0;
};

}  // namespace platter::detail
