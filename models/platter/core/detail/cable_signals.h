#pragma once

#include <platter/core/detail/line_group.h>

#include <systemc>

#include <array>
#include <memory>
#include <vector>

namespace platter::detail {

/// A signal whose value a cable sets in the update phase.
template <class Value>
class line_signal : public sc_core::sc_signal<Value> {
public:
    line_signal(const char* name, const line_group& group)
        : sc_core::sc_signal<Value>(name, static_cast<Value>(group.levels(0))),
          mask_(group.mask),
          shift_(group.shift()),
          polarity_(group.active_low() ? group.mask : 0) {}

    line_set mask() const { return mask_; }

    // These are sc_signal::update() without its calls into the kernel, which cost more than the
    // work. `stamp` is the kernel's, of this update phase.

    /// For one line, which has changed.
    void toggle(std::uint64_t stamp) {
        const bool level = !this->m_cur_val;
        this->m_new_val = level;
        if (this->m_reset_p != nullptr) {
            sc_core::sc_signal<bool>::update();
            return;
        }
        this->m_cur_val = level;
        this->m_change_stamp = stamp;
        this->notify_next_delta(this->m_change_event_p);
        this->notify_next_delta(level ? this->m_posedge_event_p : this->m_negedge_event_p);
    }

    /// For a group, of which some line has changed.
    void settle(line_set asserted, std::uint64_t stamp) {
        this->m_cur_val = this->m_new_val = ((asserted ^ polarity_) & mask_) >> shift_;
        this->m_change_stamp = stamp;
        this->notify_next_delta(this->m_change_event_p);
    }

protected:
    line_set lines_of(Value value) const {
        return ((static_cast<line_set>(value) << shift_) ^ polarity_) & mask_;
    }

private:
    line_set mask_;
    unsigned shift_;
    line_set polarity_;
};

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

    [[gnu::always_inline]] void settle(line_set changed, line_set asserted,
                                       std::uint64_t stamp) const {
        for (line_set left = changed & word_lines_; left != 0;) {
            line_signal<std::uint32_t>& word = *word_of_[__builtin_ctz(left)];
            word.settle(asserted, stamp);
            left &= ~word.mask();
        }
        for (line_set left = changed & bit_lines_; left != 0; left &= left - 1) {
            bits_[__builtin_ctz(left)]->toggle(stamp);
        }
    }

    /// The same for two banks at once, which must both have a signal for each line that has
    /// changed.
    [[gnu::always_inline]] void settle_with(const signal_bank& other, line_set changed,
                                            line_set asserted, line_set others_asserted,
                                            std::uint64_t stamp) const {
        for (line_set left = changed & word_lines_; left != 0;) {
            const unsigned line = __builtin_ctz(left);
            left &= ~word_of_[line]->mask();
            word_of_[line]->settle(asserted, stamp);
            other.word_of_[line]->settle(others_asserted, stamp);
        }
        for (line_set left = changed & bit_lines_; left != 0; left &= left - 1) {
            const unsigned line = __builtin_ctz(left);
            bits_[line]->toggle(stamp);
            other.bits_[line]->toggle(stamp);
        }
    }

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
