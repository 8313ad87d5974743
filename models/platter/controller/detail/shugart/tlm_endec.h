#pragma once

#include <platter/controller/detail/shugart/endec.h>
#include <platter/st506/detail/message.h>

namespace platter::controller::detail {

class tlm_endec : public endec {
public:
    tlm_endec(const sc_core::sc_module_name& name, message_socket& socket,
              sc_core::sc_event& status_changed);

    void drive(line_set lines) override;
    line_set status() override;
    bool await_index(duration deadline) override;
    bool index_seen_since(duration time) override { return sense().last_index > time; }
    std::optional<field> read_field(std::size_t length, duration deadline) override;
    void write(mfm::waveform pulses) override;

private:
    using message = st506::detail::message;

    message sense();

    message_socket& socket_;
    /// Until the drives say that something has changed.
    std::optional<line_set> status_;
    sc_core::sc_event drive_changed_;
};

}  // namespace platter::controller::detail
