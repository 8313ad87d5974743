#pragma once

#include <platter/core/conditions.h>
#include <platter/scsi/profile.h>
#include <platter/scsi/protocol.h>

/// What the author of a SCSI device writes, and what scsi::target gives it. No SystemC.
namespace platter::scsi {

namespace detail {
struct io_process;
class unit_set;
}  // namespace detail

/// One command, while a logical unit executes it. If the command is aborted or the bus is reset,
/// the next call that waits throws something that is no std::exception. Let it pass.
class task {
public:
    task(detail::unit_set& owner, const detail::io_process& process)
        : owner_(owner), process_(process) {}

    cdb_view cdb() const;
    /// None if the initiator did not give its ID.
    std::optional<unsigned> initiator() const;
    unsigned lun() const;
    std::optional<std::uint8_t> tag() const;

    /// These three wait. One of send() and receive() may be called again for more of the data.
    /// If cdb().allocation_length() is known, what goes beyond it is left out.
    void send(bytes data);
    bytes receive(std::size_t count);
    /// Takes this long, as for a seek. The target disconnects meanwhile if that is worthwhile.
    void work(duration length);

    /// The status, which is sent once execute() has returned. With neither call it is GOOD.
    void finish(std::uint8_t status);
    void fail(const sense_data& why);

private:
    detail::unit_set& owner_;
    const detail::io_process& process_;
};

/// What you write: the commands of one device.
class logical_unit {
public:
    virtual ~logical_unit() = default;

    /// Called in a thread, for one command of a target at a time. The target has answered REQUEST
    /// SENSE and reported any unit attention itself.
    virtual void execute(task& command) = 0;
    /// After a bus reset or a BUS DEVICE RESET. It must not wait.
    virtual void reset() {}
};

struct target_options {
    unsigned id = 0;
    level link = level::pins;
    /// `scsi1` or `scsi2`.
    standard follows = standard::scsi2;
    /// Has 16 data lines and IDs. It needs `scsi2`.
    bool wide = false;
    bool check_parity = true;
    /// The shortest period and the largest offset that it agrees to.
    sync_terms sync{};
    /// How many tagged commands it holds. With 0 it rejects tags. More needs `scsi2`.
    unsigned queue_depth = 0;
    /// It keeps the bus through task::work() that is no longer than this.
    duration disconnect_beyond = 200us;
    /// Reports power-on and each reset to every initiator.
    bool unit_attention = true;
};

/// The 36 bytes of standard INQUIRY data for a target with these options. The texts are cut or
/// padded to 8, 16 and 4 characters.
bytes inquiry_data(std::uint8_t device_type, std::string_view vendor, std::string_view product,
                   std::string_view revision, const target_options& options);
/// The 8 bytes that READ CAPACITY returns.
bytes capacity_data(std::uint64_t blocks, std::uint32_t block_bytes);

}  // namespace platter::scsi
