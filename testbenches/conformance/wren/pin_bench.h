#pragma once

#include <platter/base/bytes.h>
#include <platter/wren/checker.h>

#include "support/simulation.h"

#include <gmock/gmock.h>

#include <set>

namespace platter::test {

/// WREN drives, and a test that plays the controller on their pins, straight from the manual.
class wren_pin_bench : public testing::Test {
protected:
    using ailment = wren::drive_fault::kind;

    /// Optional, for a test that needs the modules before the simulation starts.
    void build();
    /// Runs `body` in a thread, with drive 0 selected unless it starts cold. The rules that it
    /// breaks must be just those `broken`.
    void run(std::function<void()> body);
    void inject(const wren::drive_fault& spec, duration lasts = never);

    const wren::control_signals<wires::channel>& control() const { return tap->control; }
    const wren::status_signals<wires::channel>& status() const { return tap->status; }
    const auto& data() const { return tap->data[unit_]; }
    bool faulted() const { return !status().write_fault_n.read(); }
    /// A number of servo clock periods.
    static duration bit_times(double count);

    void select(unsigned unit);
    void select_head(unsigned head);
    void steps(unsigned count, bool inward, duration period = 20us);
    /// Returns how long the drive took, from `since`, to drop its ready line and raise it again.
    duration await_ready(duration since);
    duration seek(unsigned count, bool inward, duration period = 20us);
    duration return_to_zero();
    void offset(sc_core::sc_signal<bool>& direction_n);

    void await_index() const;
    /// Waits for so many rising edges of the clock, and then for the falling one.
    void clocks(unsigned count) const;
    /// Samples READ DATA on so many rising edges: "0011".
    std::string sample(unsigned count) const;
    /// Raises READ ENABLE, and returns the field from its byte sync pattern on; empty if that has
    /// not come within 130 clocks. It ends at the end of the last bit, with READ ENABLE false.
    bytes read_field(std::size_t length, bool keep_reading = false) const;
    /// From the next index: the address field of the sector that begins at this byte.
    bytes read_address(unsigned byte = 0) const;
    /// From the next index: sector 0's data, or none if its CRC is wrong.
    bytes read_first_sector(std::size_t length = 512) const;
    /// Sends write clocks, and after three of them WRITE ENABLE and these bytes.
    void write(const bytes& content) const;

    /// With CRC-16/CCITT-FALSE from Boost.
    static bytes with_crc(bytes field);
    /// A data field behind its 12 zeros, and so many pad bytes.
    static bytes update(const bytes& sector, std::size_t pad = 1);

    // Set these before build() or run().
    wren::drive_model model = wren::load_drive("wren-9415-32");
    wren::drive_options options;
    unsigned drive_count = 1;
    std::function<wren::medium()> make_medium;
    std::set<std::string> broken;

    verify::findings findings;
    std::unique_ptr<wren::cables> cables;
    std::vector<std::unique_ptr<wren::drive>> drives;
    wren::controller_tap* tap = nullptr;

private:
    unsigned unit_ = 0;
    std::unique_ptr<wren::checker> checker_;
    std::unique_ptr<fault_injector> injector_;
};

class WrenDrive : public wren_pin_bench {};

/// Each test runs at every corner.
class WrenCorner : public wren_pin_bench, public testing::WithParamInterface<corner> {
protected:
    WrenCorner() { options.run.timing = GetParam(); }
};

std::string corner_name(const testing::TestParamInfo<corner>& chosen);

}  // namespace platter::test
