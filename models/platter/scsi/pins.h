#pragma once

#include <platter/core/connector.h>
#include <platter/core/wires.h>

namespace platter::scsi {

/// The lines of the 50-pin cable.
template <class Kind>
struct signals {
    template <class Maker>
    explicit signals(Maker make)
        : bsy_n(make.bit("bsy_n")),
          sel_n(make.bit("sel_n")),
          rst_n(make.bit("rst_n")),
          atn_n(make.bit("atn_n")),
          req_n(make.bit("req_n")),
          ack_n(make.bit("ack_n")),
          msg_n(make.bit("msg_n")),
          cd_n(make.bit("cd_n")),
          io_n(make.bit("io_n")),
          dbp_n(make.bit("dbp_n")),
          db_n(make.word("db_n")) {}

    void bind(const signals<wires::channel>& cable) {
        bsy_n(cable.bsy_n);
        sel_n(cable.sel_n);
        rst_n(cable.rst_n);
        atn_n(cable.atn_n);
        req_n(cable.req_n);
        ack_n(cable.ack_n);
        msg_n(cable.msg_n);
        cd_n(cable.cd_n);
        io_n(cable.io_n);
        dbp_n(cable.dbp_n);
        db_n(cable.db_n);
    }

    typename Kind::bit bsy_n, sel_n, rst_n, atn_n, req_n, ack_n, msg_n, cd_n, io_n, dbp_n;
    /// Eight bits, or sixteen on a wide bus.
    typename Kind::word db_n;
};

/// A device's place on the bus. It releases a line by driving it high, which is how all start.
struct tap {
    signals<wires::channel> drive;
    signals<wires::channel> sense;
    /// The high byte's parity. Null on a narrow bus.
    sc_core::sc_signal<bool>* drive_dbp1_n = nullptr;
    sc_core::sc_signal<bool>* sense_dbp1_n = nullptr;
};

struct pins {
    signals<wires::output> drive{platter::detail::port_names{"drive_"}};
    signals<wires::input> sense{platter::detail::port_names{"sense_"}};

    /// Left unbound on a narrow bus.
    sc_core::sc_port<sc_core::sc_signal_inout_if<bool>, 1, sc_core::SC_ZERO_OR_MORE_BOUND>
        drive_dbp1_n{"drive_dbp1_n"};
    sc_core::sc_port<sc_core::sc_signal_in_if<bool>, 1, sc_core::SC_ZERO_OR_MORE_BOUND>
        sense_dbp1_n{"sense_dbp1_n"};

    void bind(const tap& place) {
        drive.bind(place.drive);
        sense.bind(place.sense);
        if (place.drive_dbp1_n != nullptr) {
            drive_dbp1_n(*place.drive_dbp1_n);
            sense_dbp1_n(*place.sense_dbp1_n);
        }
    }
};

using connector = platter::connector<pins>;

}  // namespace platter::scsi
