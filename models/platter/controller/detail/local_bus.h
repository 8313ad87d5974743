#pragma once

#include <platter/core/detail/message_socket.h>

#include <cstring>

namespace platter::controller::detail {

using namespace platter::detail;

/// Reads and writes another chip on the board, through plain TLM-2.0 payloads.
class local_bus : public blocking_initiator {
public:
    using blocking_initiator::blocking_initiator;

    void read_bytes(std::uint32_t address, std::uint8_t* data, std::size_t size) {
        access(tlm::TLM_READ_COMMAND, address, data, size);
    }
    void write_bytes(std::uint32_t address, std::uint8_t* data, std::size_t size) {
        access(tlm::TLM_WRITE_COMMAND, address, data, size);
    }

    std::uint32_t read(std::uint32_t number) {
        std::uint32_t value = 0;
        read_bytes(4 * number, reinterpret_cast<std::uint8_t*>(&value), 4);
        return value;
    }
    template <class Value>
    void write(std::uint32_t number, Value content) {
        auto value = static_cast<std::uint32_t>(content);
        write_bytes(4 * number, reinterpret_cast<std::uint8_t*>(&value), 4);
    }

private:
    void access(tlm::tlm_command command, std::uint32_t address, std::uint8_t* data,
                std::size_t size) {
        payload_.set_command(command);
        payload_.set_address(address);
        payload_.set_data_ptr(data);
        payload_.set_data_length(static_cast<unsigned>(size));
        payload_.set_streaming_width(static_cast<unsigned>(size));
        transport(payload_);
        sc_assert(payload_.is_response_ok());
    }

    tlm::tlm_generic_payload payload_;
};

/// Makes `target` a chip's 32-bit registers, by number.
template <class Read, class Write>
void serve_registers(blocking_target& target, Read read, Write write) {
    target.handler = [read, write](tlm::tlm_generic_payload& payload) {
        const auto number = static_cast<std::uint32_t>(payload.get_address() / 4);
        std::uint32_t value = 0;
        if (payload.is_read()) {
            value = read(number);
            std::memcpy(payload.get_data_ptr(), &value, sizeof value);
        } else {
            std::memcpy(&value, payload.get_data_ptr(), sizeof value);
            write(number, value);
        }
        payload.set_response_status(tlm::TLM_OK_RESPONSE);
    };
}

}  // namespace platter::controller::detail
