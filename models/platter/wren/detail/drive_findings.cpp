#include <platter/wren/detail/drive_findings.h>

#include <systemc>

namespace platter::wren::detail {

void drive_findings::send_to(const destination& place, std::string name_on_cables) {
    place_ = &place;
    name_on_cables_ = std::move(name_on_cables);
}

drive_findings::rules* drive_findings::open_rules() {
    if (!rules_ && place_ != nullptr && place_->book) {
        rules_.emplace(rules{{*place_->book, "wren.read_across_splice"},
                             {*place_->book, "wren.read_clock_valid"}});
    }
    return rules_ ? &*rules_ : nullptr;
}

void drive_findings::on_read(duration time, bool crossed_splice) {
    if (rules* const open = open_rules()) {
        open->read_across_splice.require(time, !crossed_splice, place_->controller,
                                         "READ ENABLE was true within a bit of a write splice");
    } else if (crossed_splice) {
        const std::string text =
            "wren.read_across_splice  READ ENABLE was true within a bit of a write splice of " +
            drive_;
        SC_REPORT_WARNING("platter/violation", text.c_str());
    }
}

void drive_findings::on_overdue_lock(duration time, duration waited) {
    if (rules* const open = open_rules()) {
        open->read_clock_valid.measure(time, waited, name_on_cables_,
                                       "the PLO had not locked {} after a PLO sync field began");
    }
}

}  // namespace platter::wren::detail
