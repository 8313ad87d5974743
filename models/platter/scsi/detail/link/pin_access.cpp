#include <platter/scsi/detail/link/pin_access.h>

namespace platter::scsi::detail {
namespace {

/// Calls `visit(port, line)` for each line but those of the data.
template <class Signals, class Visit>
void for_each_control_line(Signals& ports, Visit visit) {
    visit(ports.bsy_n, line::bsy);
    visit(ports.sel_n, line::sel);
    visit(ports.rst_n, line::rst);
    visit(ports.atn_n, line::atn);
    visit(ports.req_n, line::req);
    visit(ports.ack_n, line::ack);
    visit(ports.msg_n, line::msg);
    visit(ports.cd_n, line::cd);
    visit(ports.io_n, line::io);
}

}  // namespace

bool pin_access::connect(bool wide_device) {
    const bool wide_cable = pins_.drive_dbp1_n.size() > 0;
    // A user's own signals start low, which would be asserted.
    for_each_control_line(drive_, [](auto& port, line_set /*own*/) { port.write(true); });
    if (wide_cable) {
        db_ = line::db_wide;
        visible_ |= wide_device ? line::high_byte : 0;
        pins_.drive_dbp1_n->write(true);
    }
    drive_.dbp_n.write(true);
    drive_.db_n.write(db_);
    return wide_device && wide_cable;
}

void pin_access::drive(line_set mask, line_set asserted) {
    drive_data((driven_ & ~mask) | (asserted & mask));
    const line_set changed = (driven_ ^ asserted) & mask;
    for_each_control_line(drive_, [&](auto& port, line_set own) {
        if ((changed & own) != 0) {
            drive_line(port, own, (asserted & own) != 0);
        }
    });
}

line_set pin_access::sensed() const {
    line_set lines = sensed_data() & visible_;
    for_each_control_line(sense_, [&](const auto& port, line_set own) { lines |= port ? 0 : own; });
    return lines;
}

}  // namespace platter::scsi::detail
