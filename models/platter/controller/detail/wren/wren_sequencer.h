#pragma once

#include <platter/controller/detail/sequencer.h>
#include <platter/controller/detail/wren/nrz_channel.h>

namespace platter::controller::detail {

/// The WREN controller's disk chip. It writes the format of CDC 77711078 §14.1 by the procedure of
/// §14.2, and reads and updates it with the timing of §14.3.
class wren_sequencer : public sequencer {
public:
    wren_sequencer(const sc_core::sc_module_name& name, nrz_channel& channel,
                   const wren::sector_format& format, const conditions& timing_corner,
                   sc_core::sc_event& interrupt);

private:
    void drive_cable(line_set lines) override { channel_.drive(lines); }
    line_set status() override { return channel_.status(); }
    disk_result step() override;
    bool await_index(duration deadline) override { return channel_.await_mark({}, deadline); }
    bool index_seen_since(duration time) override { return channel_.last_index() > time; }
    std::optional<id_reading> next_id(duration deadline) override;
    disk_result read_data() override;
    disk_result write_data() override;
    disk_result format_track() override;
    std::uint32_t test_check() override;

    std::optional<bytes> read_field(unsigned hunt_clocks, std::size_t length);
    bytes data_field(bool from_buffer);
    std::uint32_t crc_of(const bytes& field) const;
    void begin_write(const bytes& content);
    disk_result end_write(bool complete);

    nrz_channel& channel_;
    wren::sector_format format_;
    duration direction_setup_;
    duration step_width_;
    duration step_period_;
    duration rtz_width_;
    unsigned read_enable_clocks_;
};

}  // namespace platter::controller::detail
