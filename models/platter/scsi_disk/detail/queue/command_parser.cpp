#include <platter/scsi_disk/detail/queue/command_parser.h>

namespace platter::scsi_disk::detail {
namespace {

task::access access_of(std::uint8_t code) {
    switch (code) {
        case opcode::read_6:
        case opcode::read_10: return task::access::read;
        case opcode::write_6:
        case opcode::write_10:
        case opcode::write_and_verify: return task::access::write;
        case opcode::seek_6:
        case opcode::seek_10:
        case opcode::verify: return task::access::other;
        default: return task::access::none;
    }
}

}  // namespace

void command_parser::parse(task& arrival) {
    const scsi::cdb_view cdb = arrival.fields();
    arrival.use = access_of(cdb.opcode());
    if (arrival.use != task::access::none) {
        arrival.blocks = {cdb.lba(), cdb.blocks()};
    }
    // Times that were measured from outside count from the selection.
    const duration from = std::max(free_at_, data_.overheads ? arrival.selected_at : clock_.now());
    free_at_ = arrival.parsed_at = from + overhead_of(arrival, from);
}

duration command_parser::overhead_of(task& arrival, duration from) {
    const bool writes = arrival.use == task::access::write;
    if (!data_.overheads || (arrival.use != task::access::read && !writes)) {
        return decode_.next();
    }
    const measured_overheads& times = *data_.overheads;
    const auto before =
        std::exchange(last_write_end_, writes ? std::optional(arrival.blocks.end()) : std::nullopt);
    if (writes && times.scattered_write && before && before != arrival.blocks.lba) {
        arrival.scattered_data_due = from + times.scattered_write->data_after;
        return times.scattered_write->overhead;
    }
    const overhead_pair& read =
        channel_.holds(arrival.blocks.lba) ? times.read_hit : times.read_miss;
    return (writes ? times.write : read).after(before.has_value());
}

}  // namespace platter::scsi_disk::detail
