#pragma once

#include <platter/core/connector.h>
#include <platter/core/wires.h>
#include <platter/st506/profile.h>

namespace platter::st506 {

/// The 34-pin command cable, toward the drives.
template <class Kind>
struct control_signals {
    template <class Maker>
    explicit control_signals(Maker make)
        : select_n(make.word("select_n")),
          head_n(make.word("head_n")),
          direction_in_n(make.bit("direction_in_n")),
          step_n(make.bit("step_n")),
          write_gate_n(make.bit("write_gate_n")),
          reduce_write_current_n(make.bit("reduce_write_current_n")) {}

    void bind(const control_signals<wires::channel>& cable) {
        select_n(cable.select_n);
        head_n(cable.head_n);
        direction_in_n(cable.direction_in_n);
        step_n(cable.step_n);
        write_gate_n(cable.write_gate_n);
        reduce_write_current_n(cable.reduce_write_current_n);
    }

    /// Bit 0 is DRIVE SELECT 1; four bits.
    typename Kind::word select_n;
    /// Three bits.
    typename Kind::word head_n;
    typename Kind::bit direction_in_n, step_n, write_gate_n, reduce_write_current_n;
};

/// The command cable, from the drives.
template <class Kind>
struct status_signals {
    template <class Maker>
    explicit status_signals(Maker make)
        : seek_complete_n(make.bit("seek_complete_n")),
          track0_n(make.bit("track0_n")),
          write_fault_n(make.bit("write_fault_n")),
          index_n(make.bit("index_n")),
          ready_n(make.bit("ready_n")) {}

    void bind(const status_signals<wires::channel>& cable) {
        seek_complete_n(cable.seek_complete_n);
        track0_n(cable.track0_n);
        write_fault_n(cable.write_fault_n);
        index_n(cable.index_n);
        ready_n(cable.ready_n);
    }

    typename Kind::bit seek_complete_n, track0_n, write_fault_n, index_n, ready_n;
};

/// One 20-pin data cable. A rising edge of either data line is a flux transition.
template <class ToDrive, class FromDrive>
struct data_signals {
    template <class Maker>
    data_signals(Maker to_drive, Maker from_drive)
        : write_data(to_drive.bit("write_data")),
          selected_n(from_drive.bit("selected_n")),
          read_data(from_drive.bit("read_data")) {}

    void bind(const data_signals<wires::channel, wires::channel>& cable) {
        write_data(cable.write_data);
        selected_n(cable.selected_n);
        read_data(cable.read_data);
    }

    typename ToDrive::bit write_data;
    typename FromDrive::bit selected_n, read_data;
};

/// A drive's place on the cables. It senses `control` and `data.write_data`, and drives the rest.
struct drive_tap {
    control_signals<wires::channel> control;
    status_signals<wires::channel> status;
    data_signals<wires::channel, wires::channel> data;
};

/// The controller's place. It drives `control` and each `write_data`, and senses the rest.
struct controller_tap {
    control_signals<wires::channel> control;
    status_signals<wires::channel> status;
    data_signals<wires::channel, wires::channel> data0, data1;
};

struct drive_pins {
    using names = platter::detail::port_names;

    control_signals<wires::input> control{names{}};
    status_signals<wires::output> status{names{}};
    data_signals<wires::input, wires::output> data{names{}, names{}};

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
    data_signals<wires::output, wires::input> data0{names{"data0_"}, names{"data0_"}};
    data_signals<wires::output, wires::input> data1{names{"data1_"}, names{"data1_"}};

    void bind(const controller_tap& tap) {
        control.bind(tap.control);
        status.bind(tap.status);
        data0.bind(tap.data0);
        data1.bind(tap.data1);
    }
};

using drive_connector = connector<drive_pins>;
using controller_connector = connector<controller_pins>;

}  // namespace platter::st506
