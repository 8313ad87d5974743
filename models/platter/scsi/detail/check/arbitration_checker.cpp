#include <platter/scsi/detail/check/arbitration_checker.h>

namespace platter::scsi::detail {

void arbitration_checker::begin(std::optional<duration> free_since) {
    began_ = view_.now;
    joined_.assign(view_.devices.size(), began_);
    won_.reset();
    winner_ = nullptr;
    winner_id_ = losers_ids_ = 0;
    hold_judged_ = false;
    if (free_since) {
        bus_free_delay_.measure(began_, began_ - *free_since,
                                bus_view::name_of(view_.driver_of(line::bsy), "a device"),
                                "BSY came {} after the bus went free");
    }
}

void arbitration_checker::on_change() {
    if (won_) {
        judge_aftermath();
    } else {
        judge_joiners();
        if (view_.is(line::sel)) {
            on_sel();
        }
    }
    const line_set foreign = line::req | line::ack | (won_ ? line::cd | line::msg : line::phase);
    if (view_.rose(foreign)) {
        signal_source_.require(
            view_.now, false,
            bus_view::name_of(view_.driver_of(foreign & ~view_.before), "a device"),
            "it drove REQ, ACK, C/D, I/O or MSG during arbitration");
    }
}

void arbitration_checker::judge_joiners() {
    constexpr const char* what = "it joined the arbitration {} after the bus was last free";
    const duration now = view_.now;
    if (view_.devices.empty() && view_.rose(line::db_wide)) {
        bus_set_delay_.measure(now, now - began_, "a device", what);
    }
    for (std::size_t i = 0; i < view_.devices.size(); ++i) {
        const bus_view::device& device = view_.devices[i];
        if ((device.asserted() & line::bsy) != 0) {
            joined_[i] = now;
            bus_set_delay_.measure(now, now - began_, device.name, what);
        }
        if ((device.asserted() & line::db_wide) != 0) {
            id_.require(now, __builtin_popcount(device.driven & line::db_wide) == 1, device.name,
                        "it arbitrated with more than one ID bit");
        }
    }
}

void arbitration_checker::on_sel() {
    const duration now = view_.now;
    won_ = now;
    winner_ = view_.driver_of(line::sel);
    const std::string_view name = bus_view::name_of(winner_, "a device");
    // The lines of the instant before, as a quick loser may have gone by now.
    const line_set own = (winner_ != nullptr ? winner_->before : view_.before) & line::db_wide;
    if (!id_.require(now, own != 0 && (winner_ == nullptr || (winner_->before & line::bsy) != 0),
                     name, "SEL came from a device that had not asserted BSY and an ID bit") ||
        own == 0) {
        // With no data lines captured, the rule is not judged and there is no ID.
        hold_judged_ = true;
        return;
    }
    winner_id_ = first_in_priority(own);
    losers_ids_ = view_.before & line::db_wide & ~winner_id_;
    const duration joined = winner_ != nullptr ? joined_[winner_ - view_.devices.data()] : began_;
    (view_.is_scsi2(winner_id_) ? delay_ : scsi1_delay_)
        .measure(now, now - joined, name, "SEL came {} after its BSY");
    if (winner_ != nullptr) {
        priority_.require(now, !outranked(winner_id_, view_.before), name,
                          "it asserted SEL while a higher ID was on the bus");
    }
    release_.start(now, "a device", "a loser stayed on the bus for {} after SEL");
    judge_aftermath();
}

void arbitration_checker::judge_aftermath() {
    const duration now = view_.now;
    losers_ids_ &= view_.lines;
    bool lingers = winner_ == nullptr && losers_ids_ != 0;
    for (const bus_view::device& device : view_.devices) {
        if (&device == winner_ || (device.driven & (line::bsy | line::data | line::sel)) == 0) {
            continue;
        }
        lingers = true;
        release_.blame(device.name);
        if ((device.asserted() & line::sel) != 0) {
            priority_.require(now, false, device.name, "it asserted SEL after another had won");
        } else if (now > *won_ && (device.asserted() & line::bsy) != 0) {
            bus_set_delay_.measure(now, now - began_, device.name,
                                   "it joined the arbitration {} after the bus was last free");
        }
    }
    if (!lingers) {
        release_.meet(now);
    }
    const bool moved = winner_ != nullptr
                           ? winner_->changed(now == *won_ ? ~line::sel : ~line_set{0})
                           : view_.rose(line::data | line::io | line::atn) ||
                                 view_.fell(line::bsy | line::sel | winner_id_);
    if (moved && !std::exchange(hold_judged_, true)) {
        hold_.measure(now, now - *won_, bus_view::name_of(winner_, "a device"),
                      "it changed a line {} after its SEL");
    }
}

}  // namespace platter::scsi::detail
