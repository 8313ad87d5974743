#include <platter/scsi_disk/detail/initiator_table.h>

namespace platter::scsi_disk::detail {

void initiator_table::reset() {
    rows_.fill({{}, cause::was_reset, false, {}});
    reservation.reset();
}

void initiator_table::raise_attention_for_others(unsigned initiator, const sense& why) {
    for (row& each : rows_) {
        // One that has not been reported stands, as a reset says more.
        if (&each != &rows_[initiator] && (!each.attention || each.attention_reported)) {
            each.attention = why;
            each.attention_reported = false;
        }
    }
}

std::optional<sense> initiator_table::begin_command(unsigned initiator) {
    row& own = rows_[initiator];
    own.pending = {};
    if (std::exchange(own.attention_reported, own.attention && !own.attention_reported)) {
        own.attention.reset();
    }
    return own.attention;
}

sense initiator_table::take_sense(unsigned initiator) {
    row& own = rows_[initiator];
    own.attention_reported = false;
    return std::exchange(own.attention, std::nullopt).value_or(std::exchange(own.pending, {}));
}

void initiator_table::set_sense(unsigned initiator, const sense& why) {
    rows_[initiator].pending = last_sense_ = why;
    traced_sense.set(why.key << 16U | why.code << 8U | why.qualifier);
}

}  // namespace platter::scsi_disk::detail
