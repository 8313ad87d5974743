#include <platter/scsi/protocol.h>

namespace platter::scsi {

std::string_view status_name(std::uint8_t byte) {
    if (byte == status::queue_full) {
        return "QUEUE FULL";
    }
    switch (byte & status::scsi1_bits) {
        case status::good: return "GOOD";
        case status::check_condition: return "CHECK CONDITION";
        case status::busy: return "BUSY";
        case status::intermediate: return "INTERMEDIATE";
        case status::reservation_conflict: return "RESERVED UNIT";
        default: return "UNKNOWN";
    }
}

}  // namespace platter::scsi
