#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace platter::detail {

/// A run of code cells in time order. A one is a flux transition.
class cells {
public:
    std::size_t size() const { return size_; }
    void reserve(std::size_t count) { words_.reserve(count / 64 + 2); }

    /// The 64 cells from `index` on, the first in the top bit. Cells past the end are zero.
    std::uint64_t window(std::size_t index) const {
        const std::size_t at = index / 64;
        const unsigned shift = index % 64;
        if (at + 1 >= words_.size()) {
            return word(at) << shift;
        }
        return words_[at] << shift | words_[at + 1] >> 1 >> (63 - shift);
    }

    bool operator[](std::size_t index) const {
        return (word(index / 64) >> (63 - index % 64) & 1) != 0;
    }

    /// The first transition from `index` on, or size().
    std::size_t next_transition(std::size_t index) const {
        for (; index < size_; index += 64) {
            if (const std::uint64_t ahead = window(index); ahead != 0) {
                return index + __builtin_clzll(ahead);
            }
        }
        return size_;
    }

    /// Appends the low `count` bits of `bits`, the highest first; `count` is from 1 to 64.
    void append(std::uint64_t bits, unsigned count) {
        const std::uint64_t aligned = bits << (64 - count);
        const unsigned used = size_ % 64;
        if (used == 0) {
            words_.push_back(aligned);
        } else {
            words_.back() |= aligned >> used;
            if (used + count > 64) {
                words_.push_back(aligned << (64 - used));
            }
        }
        size_ += count;
    }

    /// Appends `count` cells. `window_at(n)` gives 64 of them from the nth on, the first in the top
    /// bit, and is asked for each 64th n in turn.
    template <class Window>
    void append_windows(std::size_t count, Window window_at) {
        const std::size_t total = size_ + count;
        const unsigned used = size_ % 64;
        words_.resize((total + 63) / 64 + 1);
        std::uint64_t* out = &words_[size_ / 64];
        std::uint64_t carried = *out;
        for (std::size_t done = 0; done < count; done += 64) {
            const std::uint64_t bits = window_at(done);
            *out++ = carried | bits >> used;
            carried = bits << 1 << (63 - used);
        }
        *out = carried;
        resize(total);
    }

    /// Appends a transition `distance` cells after the last cell.
    void append_transition(std::size_t distance) {
        if (distance > 64) {
            resize(size_ + distance - 1);
            distance = 1;
        }
        append(1, static_cast<unsigned>(distance));
    }

    void append(const cells& source, std::size_t from, std::size_t to);
    void resize(std::size_t count);
    void set(std::size_t index, bool value);

    bool operator==(const cells& other) const {
        return size_ == other.size_ && words_ == other.words_;
    }

private:
    std::uint64_t word(std::size_t at) const { return at < words_.size() ? words_[at] : 0; }

    std::vector<std::uint64_t> words_;
    std::size_t size_ = 0;
};

}  // namespace platter::detail
