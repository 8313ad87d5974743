#include <platter/scsi/detail/initiator/exchange.h>

#include <algorithm>

namespace platter::scsi::detail {
namespace {

// Far beyond any command, so that a target that never stops sending stalls the run.
constexpr std::size_t most_bytes = std::size_t{1} << 28;

bool falls_in(const misstep& planned, phase kind) {
    return planned.what <= misstep::kind::reset && planned.during == kind;
}

}  // namespace

std::size_t exchange::room(phase kind) const {
    switch (kind) {
        case phase::command: return order_.cdb.size() - current_.cdb;
        case phase::data_out: return order_.data_out.size() - current_.data_out;
        case phase::reserved_out: return 0;
        default: return most_bytes - std::min(moved_[static_cast<std::size_t>(kind)], most_bytes);
    }
}

std::size_t exchange::sent(phase kind) const {
    if (kind == phase::command) {
        return current_.cdb;
    }
    return kind == phase::data_out ? current_.data_out : 0;
}

void exchange::move(phase kind, std::uint8_t* data, std::size_t count) {
    moved_[static_cast<std::size_t>(kind)] += count;
    bytes& received = outcome_.data_in;
    switch (kind) {
        case phase::command:
            std::copy_n(&order_.cdb[current_.cdb], count, data);
            current_.cdb += count;
            break;
        case phase::data_out:
            // A wide transfer may take one byte more than there is.
            data[count - 1] = 0;
            count = std::min(count, room(kind));
            std::copy_n(order_.data_out.data() + current_.data_out, count, data);
            current_.data_out += count;
            most_out_ = std::max(most_out_, current_.data_out);
            break;
        case phase::data_in:
            if (count == 1 && current_.data_in == received.size()) {
                received.push_back(*data);
            } else if (current_.data_in == received.size()) {
                // Few steps of growth serve a command's usual lengths.
                if (received.size() + count > received.capacity()) {
                    received.reserve((received.size() < 1 << 20 ? 8 : 2) *
                                     std::max(received.size(), count));
                }
                received.insert(received.end(), data, data + count);
            } else {
                received.resize(std::max(received.size(), current_.data_in + count));
                std::copy_n(data, count, &received[current_.data_in]);
            }
            current_.data_in += count;
            break;
        case phase::status: outcome_.status = data[count - 1]; break;
        case phase::message_in:
            outcome_.messages_in.insert(outcome_.messages_in.end(), data, data + count);
            break;
        default: break;
    }
    outcome_.data_bytes = received.size() + most_out_;
}

void exchange::drop_residue() {
    if (current_.data_in > 0 && current_.data_in-- == outcome_.data_in.size()) {
        outcome_.data_in.pop_back();
        --outcome_.data_bytes;
    }
}

void exchange::hand_over_messages(std::size_t count, exchange& owner) {
    bytes& own = outcome_.messages_in;
    count = std::min(count, own.size());
    bytes tail(own.end() - static_cast<std::ptrdiff_t>(count), own.end());
    own.resize(own.size() - count);
    moved_[static_cast<std::size_t>(phase::message_in)] -= count;
    owner.move(phase::message_in, tail.data(), count);
}

std::size_t exchange::bytes_before_misstep(phase kind) const {
    const std::size_t moved = moved_[static_cast<std::size_t>(kind)];
    std::size_t nearest = most_bytes;
    for (const misstep& planned : order_.missteps) {
        if (falls_in(planned, kind)) {
            nearest = std::min(nearest, planned.byte - std::min(moved, planned.byte));
        }
    }
    return nearest;
}

template <class Match>
std::optional<misstep> exchange::take_first(Match match) {
    std::vector<misstep>& plan = order_.missteps;
    const auto found = std::find_if(plan.begin(), plan.end(), match);
    if (found == plan.end()) {
        return std::nullopt;
    }
    misstep taken = std::move(*found);
    plan.erase(found);
    return taken;
}

std::optional<misstep> exchange::take_misstep(phase kind, unsigned width) {
    return take_first([&](const misstep& planned) {
        return falls_in(planned, kind) &&
               planned.byte < moved_[static_cast<std::size_t>(kind)] + width;
    });
}

std::optional<misstep> exchange::take_misstep(misstep::kind what) {
    return take_first([what](const misstep& planned) { return planned.what == what; });
}

}  // namespace platter::scsi::detail
