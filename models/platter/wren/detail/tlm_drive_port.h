#pragma once

#include <platter/core/detail/message_socket.h>
#include <platter/wren/detail/drive_logic.h>
#include <platter/wren/detail/message.h>

namespace platter::wren::detail {

/// A drive's connectors at tlm. Each wait ends on the very edge at which it would at pins.
class tlm_drive_port : public drive_port {
public:
    tlm_drive_port(const sc_core::sc_module_name& name, drive_logic& logic, message_socket& socket);

private:
    void before_change() override;
    void after_change() override;

    void receive(message& request);
    edge_number edge_now() const { return logic_.servo().edge_at(now()); }
    bool clocks_run() const { return edge_now() >= logic_.clocks_from(); }
    edge_number last_index() const;
    duration last_byte_clock() const;
    edge_number next_mark(const byte_marks& marks, edge_number after) const;
    void extend(cells& data, cell_number end);
    void read_field(message& request);
    /// Waits for the edge that `plan` gives, and asks again whenever the drive has changed.
    template <class Plan>
    bool await_edge(duration deadline, Plan plan);

    drive_logic& logic_;
    message_socket& socket_;
    /// The status lines and UNIT READY, as the controller was last told of them.
    std::pair<line_set, bool> shown_{0, false};
    bool waiting_ = false;
    bool disturbed_ = false;
    sc_core::sc_event disturbance_;

    /// The last index that was given before the drive last changed, and when that was.
    edge_number index_given_ = -track_edges;
    edge_number changed_at_ = -1;
    duration byte_clock_given_{};
    /// What the read data line has carried of the field being read, from heard_from_ on.
    cells heard_;
    /// Those and the cells to come. It is kept for its memory alone.
    cells foreseen_;
    cell_number heard_from_ = no_cell;
    /// What the write data line carries, from sent_from_ on.
    cells sent_;
    cell_number sent_from_ = no_cell;
};

}  // namespace platter::wren::detail
