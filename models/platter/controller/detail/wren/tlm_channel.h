#pragma once

#include <platter/controller/detail/wren/nrz_channel.h>

namespace platter::controller::detail {

class tlm_channel : public nrz_channel {
public:
    tlm_channel(const sc_core::sc_module_name& name, message_socket& socket,
                sc_core::sc_event& status_changed);

    void drive(line_set lines) override;
    line_set status() override;
    bool await_mark(const byte_marks& marks, duration deadline) override;
    duration last_index() override { return sense(unit_).last_index; }
    bool count_clocks(unsigned count) override;
    std::optional<bytes> read_field(const field_request& wanted) override;
    void send_clock(bool /*sending*/) override {}
    void write(cells bits) override;

private:
    using message = wren::detail::message;

    duration last_byte_clock(unsigned unit) override { return sense(unit).last_byte_clock; }
    message sense(unsigned unit);
    bool await(message& request, duration deadline);

    message_socket& socket_;
    unsigned unit_ = 0;
    /// Until the drives say that something has changed.
    std::optional<line_set> status_;
};

}  // namespace platter::controller::detail
