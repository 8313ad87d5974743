#pragma once

#include <platter/core/connector.h>
#include <platter/core/wires.h>
#include <platter/wren/profile.h>

#include <array>

namespace platter::wren {

/// The 34-pin command cable, toward the drives.
template <class Kind>
struct control_signals {
    template <class Maker>
    explicit control_signals(Maker make)
        : select_n(make.word("select_n")),
          head_n(make.word("head_n")),
          direction_n(make.bit("direction_n")),
          step_n(make.bit("step_n")),
          rtz_n(make.bit("rtz_n")),
          read_enable_n(make.bit("read_enable_n")),
          write_enable_n(make.bit("write_enable_n")),
          offset_strobe_n(make.bit("offset_strobe_n")),
          early_plus_n(make.bit("early_plus_n")),
          late_minus_n(make.bit("late_minus_n")) {}

    void bind(const control_signals<wires::channel>& cable) {
        select_n(cable.select_n);
        head_n(cable.head_n);
        direction_n(cable.direction_n);
        step_n(cable.step_n);
        rtz_n(cable.rtz_n);
        read_enable_n(cable.read_enable_n);
        write_enable_n(cable.write_enable_n);
        offset_strobe_n(cable.offset_strobe_n);
        early_plus_n(cable.early_plus_n);
        late_minus_n(cable.late_minus_n);
    }

    /// Three bits each. Bit 0 of select_n is DRIVE SELECT 1.
    typename Kind::word select_n, head_n;
    /// direction_n is low for steps toward the higher cylinders.
    typename Kind::bit direction_n, step_n, rtz_n, read_enable_n, write_enable_n;
    typename Kind::bit offset_strobe_n, early_plus_n, late_minus_n;
};

/// The command cable, from the selected drive.
template <class Kind>
struct status_signals {
    template <class Maker>
    explicit status_signals(Maker make)
        : ready_n(make.bit("ready_n")),
          index_n(make.bit("index_n")),
          byte_clock_n(make.bit("byte_clock_n")),
          write_fault_n(make.bit("write_fault_n")) {}

    void bind(const status_signals<wires::channel>& cable) {
        ready_n(cable.ready_n);
        index_n(cable.index_n);
        byte_clock_n(cable.byte_clock_n);
        write_fault_n(cable.write_fault_n);
    }

    typename Kind::bit ready_n, index_n, byte_clock_n, write_fault_n;
};

/// One 20-pin data cable, which selection does not gate. Data is sampled on a clock's rising edge.
template <class ToDrive, class FromDrive>
struct data_signals {
    template <class Maker>
    data_signals(Maker to_drive, Maker from_drive)
        : write_clock(to_drive.bit("write_clock")),
          write_data(to_drive.bit("write_data")),
          unit_ready_n(from_drive.bit("unit_ready_n")),
          index_n(from_drive.bit("index_n")),
          byte_clock_n(from_drive.bit("byte_clock_n")),
          servo_read_clock(from_drive.bit("servo_read_clock")),
          read_data(from_drive.bit("read_data")) {}

    void bind(const data_signals<wires::channel, wires::channel>& cable) {
        write_clock(cable.write_clock);
        write_data(cable.write_data);
        unit_ready_n(cable.unit_ready_n);
        index_n(cable.index_n);
        byte_clock_n(cable.byte_clock_n);
        servo_read_clock(cable.servo_read_clock);
        read_data(cable.read_data);
    }

    typename ToDrive::bit write_clock, write_data;
    typename FromDrive::bit unit_ready_n, index_n, byte_clock_n, servo_read_clock, read_data;
};

/// A drive's place on the cables. It senses `control`, `write_clock` and `write_data`, and drives
/// the rest.
struct drive_tap {
    control_signals<wires::channel> control;
    status_signals<wires::channel> status;
    data_signals<wires::channel, wires::channel> data;
};

/// The controller's place. It drives what a drive senses.
struct controller_tap {
    control_signals<wires::channel> control;
    status_signals<wires::channel> status;
    std::array<data_signals<wires::channel, wires::channel>, max_drives> data;
};

struct drive_pins {
    using names = platter::detail::port_names;

    control_signals<wires::input> control{names{}};
    status_signals<wires::output> status{names{}};
    data_signals<wires::input, wires::output> data{names{"data_"}, names{"data_"}};

    void bind(const drive_tap& tap) {
        control.bind(tap.control);
        status.bind(tap.status);
        data.bind(tap.data);
    }
};

struct controller_pins {
    using names = platter::detail::port_names;

    control_signals<wires::output> control{names{}};
    status_signals<wires::input> status{names{}};
    std::array<data_signals<wires::output, wires::input>, max_drives> data{
        {{names{"data0_"}, names{"data0_"}},
         {names{"data1_"}, names{"data1_"}},
         {names{"data2_"}, names{"data2_"}}}};

    void bind(const controller_tap& tap) {
        control.bind(tap.control);
        status.bind(tap.status);
        for (unsigned unit = 0; unit < max_drives; ++unit) {
            data[unit].bind(tap.data[unit]);
        }
    }
};

using drive_connector = connector<drive_pins>;
using controller_connector = connector<controller_pins>;

}  // namespace platter::wren
