#pragma once

#include <platter/scsi/bus.h>
#include <platter/scsi/driver.h>
#include <platter/scsi/initiator.h>
#include <platter/scsi_disk/drive.h>

#include <tlm>

namespace platter::scsi_disk {

/// A drive behind a plain TLM-2.0 target socket, for a platform that knows nothing of SCSI.
///
/// An address is a byte offset on the disk, of any alignment and length. b_transport waits for as
/// long as the drive takes, so call it from a thread; debug transport takes no time.
class block_device : public sc_core::sc_module, private tlm::tlm_fw_transport_if<> {
public:
    /// The drive's link is always tlm. Throws input_error.
    block_device(const sc_core::sc_module_name& name, const drive_model& model,
                 drive_options options = {});

    tlm::tlm_target_socket<> socket{"socket"};

    /// In bytes.
    std::uint64_t capacity() const;
    /// For its faults, its trace and save().
    drive& disk() { return disk_; }

private:
    void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) override;
    unsigned transport_dbg(tlm::tlm_generic_payload& payload) override;
    tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                       sc_core::sc_time& delay) override;
    bool get_direct_mem_ptr(tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi) override;

    tlm::tlm_response_status judge(const tlm::tlm_generic_payload& payload) const;
    bool make_ready();
    bool read(std::uint64_t address, std::uint8_t* data, std::size_t count);
    bool write(std::uint64_t address, const std::uint8_t* data, std::size_t count);

    unsigned id_;
    scsi::bus bus_{"bus", {level::tlm}, scsi::width::wide};
    scsi::initiator host_;
    drive disk_;
    scsi::driver driver_;
    sc_core::sc_mutex turn_{"turn"};
    bool ready_ = false;
};

}  // namespace platter::scsi_disk
