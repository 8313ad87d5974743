#pragma once

#include <cstdint>
#include <string_view>

namespace platter::scsi {

/// An information transfer phase, as MSG, C/D and I/O in bits 2 to 0.
enum class phase : std::uint8_t {
    data_out,
    data_in,
    command,
    status,
    reserved_out,
    reserved_in,
    message_out,
    message_in,
};

/// Toward the initiator.
constexpr bool is_inbound(phase kind) {
    return (static_cast<unsigned>(kind) & 1) != 0;
}

constexpr bool is_data(phase kind) {
    return kind <= phase::data_in;
}

constexpr std::string_view to_string(phase kind) {
    switch (kind) {
        case phase::data_out: return "DATA OUT";
        case phase::data_in: return "DATA IN";
        case phase::command: return "COMMAND";
        case phase::status: return "STATUS";
        case phase::message_out: return "MESSAGE OUT";
        case phase::message_in: return "MESSAGE IN";
        case phase::reserved_out:
        case phase::reserved_in: break;
    }
    return "RESERVED";
}

}  // namespace platter::scsi
