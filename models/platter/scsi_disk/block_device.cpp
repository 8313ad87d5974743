#include <platter/base/detail/byte_order.h>
#include <platter/scsi/protocol.h>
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

}  // namespace

block_device::block_device(const sc_core::sc_module_name& name, const drive_model& model,
                           drive_options options)
    : sc_module(name),
      id_(options.id),
      host_("host", host_beside(id_, model)),
      disk_("disk", model, at_tlm(std::move(options))) {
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
    if (!make_ready() || !access(payload.is_write(), payload.get_address(), payload.get_data_ptr(),
                                 payload.get_data_length())) {
        payload.set_response_status(tlm::TLM_GENERIC_ERROR_RESPONSE);
    }
}

std::optional<bytes> block_device::run(bytes cdb, bytes data_out) {
    scsi::result outcome = host_.execute({id_, std::move(cdb), std::move(data_out)});
    return outcome.status == 0 ? std::optional(std::move(outcome.data_in)) : std::nullopt;
}

// REQUEST SENSE clears the unit attention, and START UNIT waits for the spindle.
bool block_device::make_ready() {
    ready_ = ready_ || (run({0x03, 0, 0, 0, 0, 0}) && run({0x1b, 0, 0, 0, 1, 0}));
    return ready_;
}

bool block_device::access(bool writes, std::uint64_t address, std::uint8_t* data,
                          std::size_t count) {
    constexpr std::size_t most_blocks = 4096;
    const std::size_t size = disk_.block_bytes();
    while (count > 0) {
        const auto lba = static_cast<std::uint32_t>(address / size);
        const std::size_t offset = address % size;
        // A write's ragged ends are read first, each on its own.
        const bool ragged = writes && (offset != 0 || count < size);
        const auto blocks = static_cast<std::uint32_t>(
            ragged ? 1 : std::min((offset + count + (writes ? 0 : size - 1)) / size, most_blocks));
        const std::size_t part = std::min(count, blocks * size - offset);
        std::optional<bytes> image = writes && !ragged
                                         ? bytes(part)
                                         : run(scsi::make_cdb(scsi::opcode::read_10, lba, blocks));
        if (!image) {
            return false;
        }
        if (writes) {
            std::copy_n(data, part, &(*image)[offset]);
            if (!run(scsi::make_cdb(scsi::opcode::write_10, lba, blocks), std::move(*image))) {
                return false;
            }
        } else {
            std::copy_n(&(*image)[offset], part, data);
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
