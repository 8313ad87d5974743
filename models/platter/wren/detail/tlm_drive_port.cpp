#include <platter/wren/detail/tlm_drive_port.h>

namespace platter::wren::detail {

tlm_drive_port::tlm_drive_port(const sc_core::sc_module_name& /*name*/, drive_logic& logic,
                               message_socket& socket)
    : logic_(logic), socket_(socket) {
    logic.connect(*this);
    socket.receive<message>([this](message& request) { receive(request); });
}

void tlm_drive_port::before_change() {
    // At time zero the first index is still to come, as it is at pins.
    if (now() > 0ns) {
        index_given_ = last_index();
        byte_clock_given_ = last_byte_clock();
        changed_at_ = edge_now();
    }
    if (heard_from_ != no_cell) {
        extend(heard_, logic_.cell_shown_at(edge_now()) + 1);
    }
}

void tlm_drive_port::after_change() {
    if (!logic_.writer().active()) {
        sent_from_ = no_cell;
    } else if (sent_from_ != no_cell) {
        logic_.writer().take(sent_from_, sent_);
    }
    if (waiting_) {
        disturbed_ = true;
        disturbance_.notify(sc_core::SC_ZERO_TIME);
    }
    if (const std::pair shown{logic_.status(), logic_.unit_ready()};
        std::exchange(shown_, shown) != shown) {
        message notice(message::kind::changed);
        notice.unit = logic_.unit();
        notice.units_ready = logic_.unit_ready() ? 1U << logic_.unit() : 0;
        socket_.send(notice);
    }
}

edge_number tlm_drive_port::last_index() const {
    const edge_number latest = edge_now() / track_edges * track_edges;
    const bool given =
        latest > changed_at_ && latest >= logic_.clocks_from() && !logic_.ailments.no_index.get();
    return given ? latest : index_given_;
}

duration tlm_drive_port::last_byte_clock() const {
    return clocks_run() ? logic_.servo().time_of(edge_now() / byte_edges * byte_edges)
                        : byte_clock_given_;
}

edge_number tlm_drive_port::next_mark(const byte_marks& marks, edge_number after) const {
    const edge_number index = last_index();
    for (unsigned mark = 0; mark < marks.count && index >= logic_.clocks_from(); ++mark) {
        if (const edge_number edge = index + byte_edges * (marks.offset + mark * marks.pitch);
            edge > after) {
            return edge;
        }
    }
    if (logic_.ailments.no_index.get() || logic_.clocks_from() == no_edge) {
        return no_edge;
    }
    return std::max((after / track_edges + 1) * track_edges, logic_.clocks_from()) +
           byte_edges * marks.offset;
}

template <class Plan>
bool tlm_drive_port::await_edge(duration deadline, Plan plan) {
    duration due = never;
    waiting_ = true;
    do {
        due = logic_.servo().time_of(plan());
        disturbed_ = false;
    } while (clock_.await(disturbance_, std::min(due, deadline), [this] { return disturbed_; }) &&
             now() < due);
    waiting_ = false;
    return due <= now();
}

void tlm_drive_port::receive(message& request) {
    using kind = message::kind;
    const bool own = request.unit == logic_.unit();
    if (request.what == kind::control) {
        logic_.set_controls(request.lines);
    } else if (request.what == kind::sense) {
        request.lines |= logic_.status();
        request.units_ready |= logic_.unit_ready() ? 1U << logic_.unit() : 0;
        if (own && last_index() >= 0) {
            request.last_index = logic_.servo().time_of(last_index());
            request.last_byte_clock = last_byte_clock();
        }
    } else if (!own) {
        return;
    } else if (request.what == kind::await_mark) {
        request.done =
            await_edge(request.deadline, [&] { return next_mark(request.marks, edge_now()); });
    } else if (request.what == kind::count_clocks) {
        request.done = await_edge(request.deadline, [&, start = edge_now()] {
            return clocks_run() ? logic_.clock_line().after_clocks(start, request.clocks) : no_edge;
        });
    } else if (request.what == kind::read_field) {
        read_field(request);
    } else if (logic_.writer().active()) {
        sent_ = *request.bits;
        sent_from_ = logic_.writer().next_cell();
        logic_.writer().take(sent_from_, sent_);
    }
}

void tlm_drive_port::extend(cells& data, cell_number end) {
    const cell_number first = heard_from_ + static_cast<cell_number>(data.size());
    if (first < end) {
        logic_.reader().deliver(first, end, data);
    }
}

void tlm_drive_port::read_field(message& request) {
    const field_request& wanted = request.wanted;
    const edge_number start = edge_now();
    heard_.resize(0);
    heard_from_ = logic_.cell_shown_at(start);
    request.done = await_edge(request.deadline, [&] {
        request.found.reset();
        if (!clocks_run()) {
            return no_edge;
        }
        const edge_number give_up = logic_.clock_line().after_clocks(start, wanted.hunt_clocks);
        const cell_number hunt_end = logic_.cell_shown_at(give_up);
        cells& data = foreseen_ = heard_;
        const auto window = [&](cell_number cell) { return data.window(cell - heard_from_); };
        extend(data, hunt_end);
        const cell_number first_one =
            heard_from_ + static_cast<cell_number>(data.next_transition(0));
        if (first_one >= hunt_end) {
            return give_up;
        }
        cell_number end = first_one + wanted.bits_from_first_one();
        extend(data, end);
        if (const cell_number sync = end - 8;
            sync >= heard_from_ && window(sync) >> 56 == wanted.sync_byte) {
            end = sync + 8 * static_cast<cell_number>(wanted.length);
            extend(data, end);
            request.found = collect_bytes(window, sync, wanted.length);
        }
        return 2 * (end + read_delay) - logic_.clock_line().lead();
    });
    heard_from_ = no_cell;
}

}  // namespace platter::wren::detail
