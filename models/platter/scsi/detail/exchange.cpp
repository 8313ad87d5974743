#include <platter/scsi/detail/exchange.h>

#include <algorithm>

namespace platter::scsi::detail {

std::size_t exchange::room(phase kind) const {
    // Far beyond any command, so that a target that never stops sending stalls the run.
    constexpr std::size_t most_bytes = std::size_t{1} << 28;
    switch (kind) {
        case phase::command: return order_.cdb.size() - cdb_sent_;
        case phase::data_out: return order_.data_out.size() - data_sent_;
        default: return is_inbound(kind) ? most_bytes - std::min(moved_, most_bytes) : 0;
    }
}

std::size_t exchange::sent(phase kind) const {
    if (kind == phase::command) {
        return cdb_sent_;
    }
    return kind == phase::data_out ? data_sent_ : 0;
}

void exchange::move(phase kind, std::uint8_t* data, std::size_t count) {
    if (count == 0) {
        return;
    }
    moved_ += count;
    switch (kind) {
        case phase::command:
            std::copy_n(&order_.cdb[cdb_sent_], count, data);
            cdb_sent_ += count;
            break;
        case phase::data_out:
            std::copy_n(&order_.data_out[data_sent_], count, data);
            data_sent_ += count;
            outcome_.data_bytes += count;
            break;
        case phase::data_in:
            outcome_.data_in.insert(outcome_.data_in.end(), data, data + count);
            outcome_.data_bytes += count;
            break;
        case phase::status: outcome_.status = data[count - 1]; break;
        case phase::message_in:
            outcome_.messages_in.insert(outcome_.messages_in.end(), data, data + count);
            break;
        default: break;
    }
}

}  // namespace platter::scsi::detail
