#pragma once

#include <platter/controller/detail/wren/nrz_channel.h>

namespace platter::controller::detail {

class pin_channel : public nrz_channel {
public:
    pin_channel(const sc_core::sc_module_name& name, wren::controller_pins& pins,
                sc_core::sc_event& status_changed);

    void drive(line_set lines) override;
    line_set status() override;
    bool await_mark(const byte_marks& marks, duration deadline) override;
    duration last_index() override { return counters_[unit_].index_at; }
    bool count_clocks(unsigned count) override;
    std::optional<bytes> read_field(const field_request& wanted) override;
    void send_clock(bool sending) override;
    void write(cells bits) override;

private:
    /// One for each data cable, so that a drive's sectors are known as soon as it is selected.
    struct byte_counter {
        duration index_at = -1s;
        unsigned angle = 2 * wren::track_bytes;
        duration byte_at = -1s;
    };
    /// What the rising edges of the clock are for.
    enum class task : std::uint8_t { none, count, hunt, read, finish };

    void end_of_elaboration() override { drive(0); }
    duration last_byte_clock(unsigned unit) override { return counters_[unit].byte_at; }
    void on_status();
    void on_byte_clock0() { count_byte(0); }
    void on_byte_clock1() { count_byte(1); }
    void on_byte_clock2() { count_byte(2); }
    void count_byte(unsigned unit);
    void on_clock();
    void on_rising_edge();
    void on_falling_edge();
    void listen();
    template <class Condition>
    void await_done(duration deadline, Condition condition);
    bool perform(task first, unsigned clocks, duration deadline);

    wren::controller_pins& pins_;
    sc_core::sc_event& status_changed_;
    unsigned unit_ = 0;
    std::array<byte_counter, wren::max_drives> counters_;

    std::optional<byte_marks> marks_;
    duration marks_since_{};
    sc_core::sc_event done_;

    /// The clock's process listens to the selected drive only while it has work.
    sc_core::sc_event wake_;
    bool listening_ = false;
    task task_ = task::none;
    unsigned clocks_left_ = 0;
    field_request wanted_;
    std::uint8_t shift_register_ = 0;
    bytes field_;

    bool sending_ = false;
    bool write_clock_ = false;
    cells bits_;
    std::size_t next_bit_ = 0;
};

}  // namespace platter::controller::detail
