#pragma once

#include <platter/scsi/detail/protocol/lines.h>
#include <platter/scsi/pins.h>

namespace platter::scsi::detail {

/// Between a connector's ports, which are active low, and a line_set.
class pin_access {
public:
    explicit pin_access(pins& ports) : drive_(ports.drive), sense_(ports.sense), pins_(ports) {}

    /// Releases every line, once the ports are bound. Returns whether the device and its cable are
    /// both wide.
    bool connect(bool wide_device);

    /// Sets the lines of `mask`, and leaves the rest.
    void drive(line_set mask, line_set asserted);
    line_set sensed() const;

    // The same for the lines of a handshake, without a search for them.

    void drive_req(bool asserted) { drive_line(drive_.req_n, line::req, asserted); }
    void drive_ack(bool asserted) { drive_line(drive_.ack_n, line::ack, asserted); }
    void drive_data(line_set asserted) {
        const line_set changed = (driven_ ^ asserted) & line::data & visible_;
        if (changed == 0) {
            return;
        }
        // Parity is written even if it stays, as a branch on it could not be predicted.
        driven_ ^= changed;
        drive_.db_n.write(~driven_ & db_);
        drive_.dbp_n.write((driven_ & line::dbp) == 0);
        if (db_ == line::db_wide) {
            pins_.drive_dbp1_n->write((driven_ & line::dbp1) == 0);
        }
    }
    void drive_data_and_atn(line_set asserted) {
        drive_data(asserted);
        if (((driven_ ^ asserted) & line::atn) != 0) {
            drive(line::atn, asserted);
        }
    }

    bool req() const { return !sense_.req_n.read(); }
    bool ack() const { return !sense_.ack_n.read(); }
    bool atn() const { return !sense_.atn_n.read(); }
    line_set sensed_data() const {
        const line_set low = (~sense_.db_n.read() & db_) | (sense_.dbp_n ? 0 : line::dbp);
        return db_ == line::db ? low : low | (pins_.sense_dbp1_n->read() ? 0 : line::dbp1);
    }
    phase sensed_phase() const {
        return phase_of((sense_.msg_n ? 0 : line::msg) | (sense_.cd_n ? 0 : line::cd) |
                        (sense_.io_n ? 0 : line::io));
    }

private:
    void drive_line(sc_core::sc_out<bool>& port, line_set own, bool asserted) {
        driven_ = asserted ? driven_ | own : driven_ & ~own;
        port.write(!asserted);
    }

    signals<wires::output>& drive_;
    const signals<wires::input>& sense_;
    pins& pins_;
    line_set driven_ = 0;
    line_set visible_ = ~line::high_byte;
    /// The data lines of the cable, whether or not this device has them all.
    line_set db_ = line::db;
};

}  // namespace platter::scsi::detail
