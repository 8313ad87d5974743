#include <platter/scsi_disk/block_device.h>
#include <platter/scsi_disk/detail/board.h>

#include <mutex>

namespace platter::scsi_disk {
namespace {

scsi::initiator_options host_beside(unsigned target, const drive_model& model) {
    scsi::initiator_options options = scsi::scsi_host(target == 7 ? 6 : 7, level::tlm);
    options.scsi2 = options.wide = model.internals().wide;
    options.sync = {100ns, 15};
    return options;
}

drive_options at_tlm(drive_options options) {
    options.link = level::tlm;
    return options;
}

scsi::driver_options policy_for(const drive& disk) {
    scsi::driver_options options = scsi::plain_driver();
    options.block_bytes = disk.block_bytes();
    options.blocks_per_command = 4096;
    options.long_cdbs = true;
    return options;
}

}  // namespace

block_device::block_device(const sc_core::sc_module_name& name, const drive_model& model,
                           drive_options options)
    : sc_module(name),
      id_(options.id),
      host_("host", host_beside(id_, model)),
      disk_("disk", model, at_tlm(std::move(options))),
      driver_(host_, {id_}, policy_for(disk_)) {
    socket.bind(static_cast<tlm::tlm_fw_transport_if<>&>(*this));
    bus_.attach(host_.connector());
    bus_.attach(disk_.connector());
}

std::uint64_t block_device::capacity() const {
    return std::uint64_t{disk_.blocks()} * disk_.block_bytes();
}

tlm::tlm_response_status block_device::judge(const tlm::tlm_generic_payload& payload) const {
    if (payload.get_byte_enable_ptr() != nullptr) {
        return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
    }
    // A payload that never had its streaming width set has 0.
    if (payload.get_streaming_width() != 0 &&
        payload.get_streaming_width() < payload.get_data_length()) {
        return tlm::TLM_BURST_ERROR_RESPONSE;
    }
    if (payload.get_address() > capacity() ||
        payload.get_data_length() > capacity() - payload.get_address()) {
        return tlm::TLM_ADDRESS_ERROR_RESPONSE;
    }
    return tlm::TLM_OK_RESPONSE;
}

void block_device::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    payload.set_response_status(judge(payload));
    if (!payload.is_response_ok() || payload.get_command() == tlm::TLM_IGNORE_COMMAND) {
        return;
    }
    sc_core::wait(std::exchange(delay, sc_core::SC_ZERO_TIME));
    const std::lock_guard own_turn(turn_);
    const std::uint64_t address = payload.get_address();
    std::uint8_t* const data = payload.get_data_ptr();
    const std::size_t count = payload.get_data_length();
    if (!make_ready() ||
        !(payload.is_write() ? write(address, data, count) : read(address, data, count))) {
        payload.set_response_status(tlm::TLM_GENERIC_ERROR_RESPONSE);
    }
}

// REQUEST SENSE clears the unit attention, and START UNIT waits for the spindle.
bool block_device::make_ready() {
    if (!ready_) {
        ready_ = driver_
                     .make_ready({driver_.make_command(scsi::opcode::request_sense),
                                  driver_.make_command(scsi::opcode::start_stop_unit, 0, 1)})
                     .good;
    }
    return ready_;
}

bool block_device::read(std::uint64_t address, std::uint8_t* data, std::size_t count) {
    const std::size_t size = driver_.block_bytes();
    std::size_t offset = address % size;
    const std::size_t blocks = count == 0 ? 0 : (offset + count + size - 1) / size;
    const auto copy_out = [&](const scsi::reply& part) {
        if (const bytes& image = part.outcome.data_in; part.good) {
            const std::size_t length = std::min(count, image.size() - offset);
            data = std::copy_n(&image[std::exchange(offset, 0)], length, data);
            count -= length;
        }
    };
    const auto lba = static_cast<std::uint32_t>(address / size);
    return driver_.execute_all(driver_.reads(lba, blocks), copy_out).good;
}

bool block_device::write(std::uint64_t address, const std::uint8_t* data, std::size_t count) {
    const std::size_t size = driver_.block_bytes();
    while (count > 0) {
        const auto lba = static_cast<std::uint32_t>(address / size);
        const std::size_t offset = address % size;
        // A ragged end is read first, on its own.
        const bool ragged = offset != 0 || count < size;
        const std::size_t part = ragged ? std::min(count, size - offset) : count / size * size;
        bytes block(ragged ? size : 0);
        if (ragged) {
            if (!read(address - offset, block.data(), size)) {
                return false;
            }
            std::copy_n(data, part, &block[offset]);
        }
        if (!driver_
                 .execute_all(ragged ? driver_.writes(lba, 1, block.data())
                                     : driver_.writes(lba, part / size, data))
                 .good) {
            return false;
        }
        address += part;
        data += part;
        count -= part;
    }
    return true;
}

unsigned block_device::transport_dbg(tlm::tlm_generic_payload& payload) {
    const std::uint64_t address = payload.get_address();
    const auto count = static_cast<unsigned>(std::min<std::uint64_t>(
        payload.get_data_length(), capacity() - std::min(address, capacity())));
    detail::unit& parts = disk_.internals().parts;
    if (payload.is_write()) {
        parts.channel.invalidate();
        return parts.disk.store(address, payload.get_data_ptr(), count) ? count : 0;
    }
    return payload.is_read() && parts.disk.contents().read(address, payload.get_data_ptr(), count)
               ? count
               : 0;
}

tlm::tlm_sync_enum block_device::nb_transport_fw(tlm::tlm_generic_payload& payload,
                                                 tlm::tlm_phase& /*phase*/,
                                                 sc_core::sc_time& /*delay*/) {
    payload.set_response_status(tlm::TLM_COMMAND_ERROR_RESPONSE);
    return tlm::TLM_COMPLETED;
}

bool block_device::get_direct_mem_ptr(tlm::tlm_generic_payload& /*payload*/, tlm::tlm_dmi& dmi) {
    dmi.init();
    return false;
}

}  // namespace platter::scsi_disk
