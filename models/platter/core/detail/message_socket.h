#pragma once

#include <tlm>

#include <functional>

namespace platter::detail {

/// A TLM-2.0 target that takes only blocking transport.
class blocking_target : public tlm::tlm_fw_transport_if<> {
public:
    explicit blocking_target(const char* name) : socket(name) { socket.bind(*this); }

    tlm::tlm_target_socket<> socket;
    std::function<void(tlm::tlm_generic_payload&)> handler;

private:
    void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& /*delay*/) override {
        handler(payload);
    }
    tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& /*phase*/,
                                       sc_core::sc_time& /*delay*/) override {
        payload.set_response_status(tlm::TLM_COMMAND_ERROR_RESPONSE);
        return tlm::TLM_COMPLETED;
    }
    bool get_direct_mem_ptr(tlm::tlm_generic_payload& /*payload*/, tlm::tlm_dmi& /*dmi*/) override {
        return false;
    }
    unsigned transport_dbg(tlm::tlm_generic_payload& /*payload*/) override { return 0; }
};

/// A TLM-2.0 initiator for such a target, which takes its own time and annotates none.
class blocking_initiator : public tlm::tlm_bw_transport_if<> {
public:
    explicit blocking_initiator(const char* name) : socket(name) { socket.bind(*this); }

    void transport(tlm::tlm_generic_payload& payload) {
        sc_core::sc_time delay;
        payload.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
        socket->b_transport(payload, delay);
    }

    tlm::tlm_initiator_socket<> socket;

private:
    tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& /*payload*/,
                                       tlm::tlm_phase& /*phase*/,
                                       sc_core::sc_time& /*delay*/) override {
        return tlm::TLM_COMPLETED;
    }
    void invalidate_direct_mem_ptr(sc_dt::uint64 /*start*/, sc_dt::uint64 /*end*/) override {}
};

/// Carries a link's own message on a generic payload.
struct message_extension : tlm::tlm_extension<message_extension> {
    void* message = nullptr;
    const std::type_info* type = &typeid(void);

    tlm::tlm_extension_base* clone() const override { return new message_extension(*this); }
    void copy_from(const tlm::tlm_extension_base& other) override {
        *this = static_cast<const message_extension&>(other);
    }
    // Its socket owns it.
    void free() override {}
};

/// One end of a link at tlm. Either end may start a transaction, so each has both kinds of socket.
class message_socket : public sc_core::sc_module {
public:
    explicit message_socket(const sc_core::sc_module_name& name) : sc_module(name) {
        payload_.set_extension(&extension_);
    }

    void bind(message_socket& other) {
        out_.socket.bind(other.in_.socket);
        other.out_.socket.bind(in_.socket);
    }

    /// The other end answers in the message.
    template <class Message>
    void send(Message& message) {
        extension_.message = &message;
        extension_.type = &typeid(Message);
        out_.transport(payload_);
    }

    template <class Message, class Handler>
    void receive(Handler handler) {
        in_.handler = [handler](tlm::tlm_generic_payload& payload) {
            const auto* extension = payload.get_extension<message_extension>();
            const bool known = extension != nullptr && *extension->type == typeid(Message);
            payload.set_response_status(known ? tlm::TLM_OK_RESPONSE
                                              : tlm::TLM_COMMAND_ERROR_RESPONSE);
            if (known) {
                handler(*static_cast<Message*>(extension->message));
            }
        };
    }

private:
    message_extension extension_;
    tlm::tlm_generic_payload payload_;
    blocking_initiator out_{"out"};
    blocking_target in_{"in"};
};

}  // namespace platter::detail
