#include <platter/controller/detail/buffer.h>

namespace platter::controller::detail {

sector_buffer::sector_buffer(const sc_core::sc_module_name& name) : sc_module(name) {
    for (blocking_target* port : {&host_port, &disk_port, &processor_window}) {
        port->handler = [this](tlm::tlm_generic_payload& payload) { access(payload); };
    }
}

void sector_buffer::access(tlm::tlm_generic_payload& payload) {
    constexpr std::size_t stuck_address = 100;
    constexpr std::uint8_t stuck_mask = 0x10;
    const std::size_t address = payload.get_address();
    const std::size_t size = payload.get_data_length();
    if (address + size > ram_.size()) {
        payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
        return;
    }
    if (stuck_bit.get()) {
        ram_[stuck_address] |= stuck_mask;
    }
    if (payload.is_read()) {
        std::copy_n(&ram_[address], size, payload.get_data_ptr());
    } else {
        std::copy_n(payload.get_data_ptr(), size, &ram_[address]);
    }
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
}

}  // namespace platter::controller::detail
