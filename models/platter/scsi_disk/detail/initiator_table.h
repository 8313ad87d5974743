#pragma once

#include <platter/core/detail/vcd_file.h>
#include <platter/scsi/detail/protocol/messages.h>
#include <platter/scsi_disk/detail/sense.h>

#include <array>

namespace platter::scsi_disk::detail {

/// Stands for the ID of an initiator that gave none.
inline constexpr unsigned unnamed_initiator = 16;

/// What a drive keeps for each initiator: its sense, its unit attention (CDC 77738386 §13.1.3),
/// its transfer agreement, and who holds the reservation.
class initiator_table {
public:
    /// A deferred error outlives it.
    void reset(bool with_attention);
    void raise_attention(unsigned initiator, const sense& why);
    /// For the initiator's next command to report.
    void defer(unsigned initiator, const sense& why) { deferred_[initiator] = why; }
    void forget_deferred() { deferred_ = {}; }
    void raise_attention_for_others(unsigned initiator, const sense& why);

    /// Its CHECK CONDITION may not have reached the initiator.
    void repeat_attention(unsigned initiator) { rows_[initiator].attention_reported = false; }
    void drop_attention(unsigned initiator) { rows_[initiator].attention.reset(); }
    /// For any command but INQUIRY and REQUEST SENSE. Returns the attention that it must report.
    std::optional<sense> begin_command(unsigned initiator, bool keep_sense = false);
    /// For REQUEST SENSE.
    sense take_sense(unsigned initiator);
    void set_sense(unsigned initiator, const sense& why);

    scsi::detail::sync_request& agreement(unsigned initiator) { return rows_[initiator].agreement; }

    /// What else it keeps of an initiator.
    struct standing {
        bool wide = false;
        bool negotiated = false;
        /// SCSI-2's contingent allegiance, from CHECK CONDITION until the initiator's next command.
        bool allegiance = false;
    };
    standing& of(unsigned initiator) { return rows_[initiator].state; }
    const standing& of(unsigned initiator) const { return rows_[initiator].state; }

    struct claim {
        unsigned maker;
        unsigned holder;
    };
    std::optional<claim> reservation;

    /// The key, code and qualifier of the last error.
    platter::detail::traced_number traced_sense;

private:
    struct row {
        sense pending;
        std::optional<sense> attention;
        bool attention_reported = false;
        scsi::detail::sync_request agreement;
        standing state;
    };

    std::array<row, unnamed_initiator + 1> rows_;
    std::array<std::optional<sense>, unnamed_initiator + 1> deferred_;
};

}  // namespace platter::scsi_disk::detail
