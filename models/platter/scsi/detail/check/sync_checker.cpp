#include <platter/scsi/detail/check/sync_checker.h>

namespace platter::scsi::detail {

sync_checker::sync_checker(const rule_book& book, const bus_view& view) : book_(book), view_(view) {
    const auto plain = [&](std::string_view id) { return timing{{book, id}, std::nullopt}; };
    columns_.push_back({plain("scsi.assertion_period"), plain("scsi.negation_period"),
                        plain(view.is_scsi2() ? "scsi.scsi1_data_setup" : "scsi.data_setup"),
                        plain("scsi.hold_time")});
    if (!view.is_scsi2()) {
        return;
    }
    for (const char* speed : {"scsi.", "scsi.fast_"}) {
        const auto both = [&](const char* name) {
            return timing{{book, std::string(speed) + "receive_" + name},
                          meter{book, std::string(speed) + "transmit_" + name}};
        };
        columns_.push_back({both("assertion_period"), both("negation_period"), both("setup_time"),
                            both("hold_time")});
    }
}

void sync_checker::begin(const sync_request& terms, bool scsi2) {
    const bool fast = terms.period() < 200ns;
    column_ = &columns_[scsi2 ? 1 + static_cast<int>(fast) : 0];
    terms_ = terms;
    inbound_ = view_.is(line::io);
    req_ = ack_ = {};
    outstanding_ = 0;
    holding_since_.reset();
}

[[gnu::flatten]] void sync_checker::on_change() {
    constexpr unsigned unlimited = 0xff;
    const duration now = view_.now;
    if (holding_since_ && view_.data_changed()) {
        column_->hold.measure(now, now - *std::exchange(holding_since_, std::nullopt),
                              inbound_ ? view_.target_name() : view_.initiator_name(),
                              "the data changed {} after its strobe");
    }
    if (view_.rose(inbound_ ? line::req : line::ack)) {
        holding_since_ = now;
        column_->setup.measure(
            now, now - view_.data_changed_at,
            inbound_ ? view_.target_name() : view_.initiator_name(),
            inbound_ ? "REQ came {} after the data" : "ACK came {} after the data");
    }
    judge_strobe(req_, line::req, view_.target_name());
    judge_strobe(ack_, line::ack, view_.initiator_name());
    // An answer in the same instant as its cause is in order.
    outstanding_ += view_.rose(line::req) ? 1 : 0;
    if (view_.rose(line::ack) &&
        count_.require(now, outstanding_ > 0, view_.initiator_name(), "ACK came with no REQ")) {
        --outstanding_;
    }
    if (view_.rose(line::req) && terms_.offset != unlimited) {
        offset_.require(now, outstanding_ <= terms_.offset, view_.target_name(),
                        "REQ came while the agreed number of bytes had no ACK");
    }
}

void sync_checker::judge_strobe(strobe& last, line_set which, std::string_view device) {
    const duration now = view_.now;
    const bool req = which == line::req;
    if (view_.rose(which)) {
        if (last.rose && last.fell) {
            column_->negation.measure(now, now - *last.fell, device,
                                      req ? "REQ was false for {}" : "ACK was false for {}");
            period_.measure(now, now - *last.rose - terms_.period(), device,
                            req ? "the time from REQ to REQ, less the agreed period, was {}"
                                : "the time from ACK to ACK, less the agreed period, was {}");
        }
        last.rose = now;
    } else if (view_.fell(which) && last.rose) {
        column_->assertion.measure(now, now - *last.rose, device,
                                   req ? "REQ was {} wide" : "ACK was {} wide");
        last.fell = now;
    }
}

bool sync_checker::end() {
    on_change();
    abandon();
    return count_.require(view_.now, outstanding_ == 0, view_.target_name(),
                          "the phase ended before each REQ had its ACK");
}

}  // namespace platter::scsi::detail
