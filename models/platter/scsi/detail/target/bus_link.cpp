#include <platter/scsi/detail/target/bus_link.h>

namespace platter::scsi::detail {
namespace {

target_traits traits_of(const bus_manners& manners) {
    // A data release delay and a bus settle delay, and a little more: CDC 77738386 §12.1.10.
    constexpr duration turnaround = 850ns;
    target_pace pace;
    pace.parity = true;
    return {manners.id,
            std::nullopt,
            manners.timing.selection_response,
            {turnaround, turnaround, turnaround},
            pace,
            manners.check_parity,
            manners.follows == standard::scsi2,
            manners.wide};
}

}  // namespace

bus_link::bus_link(coordinator& events, connector& plug, const bus_manners& manners,
                   std::function<void()> reset_device)
    : events_(events),
      reset_device_(std::move(reset_device)),
      check_parity_(manners.check_parity),
      port_("target", plug, traits_of(manners), manners.run, *this) {}

void bus_link::on_selected() {
    selected_ = true;
    events_.announce();
}

void bus_link::on_transferred() {
    if (std::exchange(transferring_, false)) {
        events_.wake(coordinator::thread::bus);
    } else {
        on_burst_end();
    }
}

void bus_link::on_reset(bool asserted) {
    if (asserted) {
        reset_ = true;
        selected_ = false;
        reset_device_();
    }
}

void bus_link::release() {
    selected_ = false;
    port_.release();
}

fault bus_link::make_fault(const bus_error& spec) {
    return [this, held = std::make_shared<const bus_error>(spec)](bool active) {
        if (active) {
            faults_.push_back({held, held->byte});
        } else {
            faults_.remove_if([&](const armed_fault& each) { return each.spec == held; });
            events_.announce();
        }
    };
}

bool bus_link::strike(phase kind, unsigned width) {
    const auto next_due = [&] {
        return std::find_if(faults_.begin(), faults_.end(), [&](const armed_fault& each) {
            return each.spec->during == kind && each.bytes_left < width;
        });
    };
    bool bad_parity = false;
    for (auto due = next_due(); due != faults_.end(); due = next_due()) {
        const std::shared_ptr<const bus_error> spec = due->spec;
        if (spec->what == bus_error::kind::lost_req) {
            try {
                await(never,
                      [&] { return next_due() == faults_.end() || next_due()->spec != spec; });
            } catch (const bus_was_reset&) {
                faults_.remove_if([&](const armed_fault& each) { return each.spec == spec; });
                throw;
            }
            continue;
        }
        faults_.erase(due);
        if (spec->what == bus_error::kind::bus_free) {
            throw connection_dropped{sense::internal_failure};
        }
        bad_parity = true;
    }
    return bad_parity;
}

void bus_link::begin_burst(phase kind, const std::uint8_t* data, std::size_t size,
                           const target_pace& pace) {
    if (is_inbound(kind)) {
        std::copy_n(data, size, in_transit_.begin());
    }
    transferring_ = false;
    port_.transfer({kind, in_transit_.data(), size >> (pace.width - 1), {}, pace});
}

bool bus_link::end_burst(phase kind, std::uint8_t* data, std::size_t size) {
    if (!is_inbound(kind)) {
        std::copy_n(in_transit_.begin(), size, data);
    }
    return !(check_parity_ && port_.bad_parity());
}

bool bus_link::transfer(phase kind, std::uint8_t* data, std::size_t size, const target_pace& pace,
                        duration start) {
    const unsigned width = pace.width;
    bool sound = true;
    while (size > 0) {
        const bool bad_parity = !faults_.empty() && strike(kind, width);
        std::size_t words =
            bad_parity ? 1 : (std::min(size, in_transit_.size()) + width - 1) >> (width - 1);
        for (const armed_fault& each : faults_) {
            words = each.spec->during == kind ? std::min(words, each.bytes_left / width) : words;
        }
        for (armed_fault& each : faults_) {
            each.bytes_left -= each.spec->during == kind ? words * width : 0;
        }
        const std::size_t count = std::min(size, words * width);
        in_transit_[words * width - 1] = 0;
        std::copy_n(data, count, in_transit_.begin());
        transferring_ = true;
        port_.transfer({kind, in_transit_.data(), words, start, pace, bad_parity});
        await(never, [this] { return !transferring_; });
        sound = end_burst(kind, data, count) && sound;
        data += count;
        size -= count;
    }
    return sound;
}

}  // namespace platter::scsi::detail
