#pragma once

#include <platter/wren/detail/checker/clock_checker.h>

#include <map>
#include <set>

namespace platter::wren::detail {

/// The rules that need a declared format. It follows the fields on the selected drive's data cable.
class format_checker {
public:
    format_checker(const rule_book& book, const cable_view& view) : book_(book), view_(view) {}

    void on_command();

    /// Takes the selected drive's data cable.
    void on_lines(line_set changed, line_set lines, const clock_checker& clocks) {
        const bool writes = field_ == field::update;
        if ((changed & lines & (writes ? data_line::write_clock : data_line::clock)) != 0) {
            on_bit((lines & (writes ? data_line::write_data : data_line::read_data)) != 0, clocks);
        }
    }
    bool in_field() const { return field_ != field::none; }

private:
    /// A defect among the zeros holds back the lock of its own sector, and defects are rare. So a
    /// drive is blamed for two late sectors, or for three once it has shown that it can lock in
    /// time, unless a whole track's worth of timely locks came between them.
    class lock_history {
    public:
        void note_timely(unsigned sectors) {
            if (++timely_ >= sectors) {
                late_.clear();
            }
            enough_ = 3;
        }
        /// Returns whether the drive is to blame.
        bool note_late(std::pair<unsigned, unsigned> head_and_slot) {
            timely_ = 0;
            late_.insert(head_and_slot);
            return late_.size() >= enough_;
        }

    private:
        std::set<std::pair<unsigned, unsigned>> late_;
        std::size_t enough_ = 2;
        std::uint64_t timely_ = 0;
    };

    enum class field : std::uint8_t { none, address, data, update };

    void begin_read();
    void end_read();
    void begin_write();
    void end_write();
    void begin_field(field kind);
    void on_bit(bool bit, const clock_checker& clocks);
    void on_sync(const clock_checker& clocks);
    void judge_lock(const clock_checker& clocks);
    void count_missed_address();
    duration since(duration edge) const { return view_.drive().at_nominal_speed(view_.now - edge); }
    /// From the middle of a bit, where it is sampled, to its end.
    duration half_bit() const { return from_ns(std::floor(view_.drive().period_ns / 2)); }

    const rule_book& book_;
    const cable_view& view_;
    meter read_enable_timing_{book_, "wren.read_enable_timing"};
    meter read_sync_field_{book_, "wren.read_sync_field"};
    meter read_to_splice_{book_, "wren.read_to_splice"};
    meter splice_to_read_{book_, "wren.splice_to_read"};
    meter address_before_write_{book_, "wren.address_before_write"};
    meter write_sync_field_{book_, "wren.write_sync_field"};
    meter write_pad_{book_, "wren.write_pad"};
    meter read_clock_valid_{book_, "wren.read_clock_valid"};
    meter address_found_{book_, "wren.address_found"};
    meter write_read_delay_{book_, "wren.write_read_delay"};

    field field_ = field::none;
    duration enabled_at_ = unseen;
    /// The latest that this field's PLO sync can begin to pass the head.
    duration plo_sync_by_ = unseen;
    std::uint8_t recent_bits_ = 0;
    std::optional<std::size_t> bits_left_;
    /// When the last bit of this field, and of this sector's address field, ended.
    duration field_ended_ = unseen;
    duration address_ended_ = unseen;
    /// By drive, and then by head and slot: where the byte sync patterns of this cylinder's updates
    /// were sent, in bits from their sector pulse.
    std::array<std::map<std::pair<unsigned, unsigned>, double>, 3> sent_;
    /// By drive, and then for its address fields and its data fields.
    std::array<std::array<lock_history, 2>, 3> locks_{};
    /// The address reads in a row on this track that found no byte sync pattern.
    unsigned missed_addresses_ = 0;
};

}  // namespace platter::wren::detail
