#pragma once

#include <platter/core/detail/line_group.h>

#include <systemc>

#include <array>
#include <memory>
#include <vector>

namespace platter::detail {

template <class Value>
class line_signal;

/// The signals that have been asked for on one side of a tap.
class signal_bank {
public:
    line_set lines() const { return bit_lines_ | word_lines_; }

    /// The signal of this group, which `make` returns the first time.
    template <class Value, class Make>
    line_signal<Value>& find_or_add(const line_group& group, Make make) {
        if constexpr (std::is_same_v<Value, bool>) {
            auto& slot = bits_[group.shift()];
            if (!slot) {
                slot = make();
                bit_lines_ |= group.mask;
            }
            return *slot;
        } else {
            auto& slot = words_[group.shift()];
            if (!slot) {
                slot = make();
                word_lines_ |= group.mask;
                for (unsigned line = 0; line < group.width(); ++line) {
                    word_of_[group.shift() + line] = slot.get();
                }
            }
            return *slot;
        }
    }

    /// These two are in line_signal.h.
    inline void settle(line_set changed, line_set asserted, std::uint64_t stamp) const;
    /// For two banks at once, which must both have a signal for each line that has changed.
    inline void settle_with(const signal_bank& other, line_set changed, line_set asserted,
                            line_set others_asserted, std::uint64_t stamp) const;

private:
    line_set bit_lines_ = 0;
    line_set word_lines_ = 0;
    /// By their first lines.
    std::array<std::unique_ptr<line_signal<bool>>, 32> bits_;
    std::array<std::unique_ptr<line_signal<std::uint32_t>>, 32> words_;
    /// By any of its lines.
    std::array<line_signal<std::uint32_t>*, 32> word_of_{};
};

}  // namespace platter::detail
