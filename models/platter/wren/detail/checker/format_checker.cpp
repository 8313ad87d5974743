#include <platter/wren/detail/checker/format_checker.h>
#include <platter/wren/detail/sector_layout.h>

namespace platter::wren::detail {
namespace {

/// §14.3.2 item 9, and the two bits by which an update may be shifted.
constexpr double longest_encoder_delay = 4;
constexpr double longest_shift = 2;

constexpr const char* short_sync_field = "READ ENABLE came {} before the byte sync pattern";

}  // namespace

void format_checker::on_command() {
    const unit_view& drive = view_.drive();
    if (!view_.declared.format) {
        return;
    }
    if (view_.changed(line::select | line::head | line::step | line::rtz) || !view_.selected()) {
        field_ = field::none;
        address_ended_ = unseen;
        missed_addresses_ = 0;
    }
    if (view_.selected() && view_.is(line::step | line::rtz | line::write_fault)) {
        sent_[view_.unit()].clear();
    }
    if (!view_.selected() || drive.sector_at == unseen) {
        return;
    }
    if (drive.is_cut_off(view_.now)) {
        field_ = field::none;
        return;
    }
    if (view_.fell(line::read_enable) && in_field()) {
        end_read();
    } else if (view_.fell(line::write_enable) && in_field()) {
        end_write();
    }
    if (drive.reading && drive.writing) {
        field_ = field::none;
    } else if (view_.rose(line::read_enable)) {
        begin_read();
    } else if (view_.rose(line::write_enable)) {
        begin_write();
    }
}

void format_checker::begin_field(field kind) {
    field_ = kind;
    enabled_at_ = view_.now;
    field_ended_ = unseen;
    recent_bits_ = 0;
    bits_left_.reset();
}

void format_checker::begin_read() {
    const unit_view& drive = view_.drive();
    const auto after = [&drive](duration edge, double count) {
        return edge + from_ns(count * drive.period_ns);
    };
    const duration angle = since(drive.sector_at);
    if (address_ended_ > drive.sector_at && since(address_ended_) < periods(8 * 13)) {
        begin_field(field::data);
        plo_sync_by_ = after(address_ended_, 8 * (area::pad + area::splice) - read_delay +
                                                 longest_encoder_delay + longest_shift);
        splice_to_read_.measure(view_.now, since(address_ended_), view_.controller,
                                "READ ENABLE returned {} after the address field");
    } else if (angle < periods(8 * (area::gap_after_pulse + area::plo_sync))) {
        begin_field(field::address);
        plo_sync_by_ = after(drive.sector_at, 8 * area::gap_after_pulse + longest_encoder_delay);
        read_enable_timing_.measure(view_.now, angle, view_.controller,
                                    "READ ENABLE came {} after the sector pulse");
    } else if (angle > periods(8 * area::overhead)) {
        read_enable_timing_.require(view_.now, false, view_.controller,
                                    "READ ENABLE came before the sector pulse");
    }
}

void format_checker::end_read() {
    // The splice after a data field has no fixed place, so only the drive can judge that one.
    if (field_ended_ != unseen && field_ == field::address) {
        read_to_splice_.overdue(field_ended_, field_ended_ + since(field_ended_), view_.controller,
                                "READ ENABLE was still true {} after the field's last bit");
    } else if (!bits_left_ && enabled_at_ > plo_sync_by_) {
        // No byte sync pattern was seen, and none could have had enough zeros before it.
        const duration late = view_.drive().at_nominal_speed(enabled_at_ - plo_sync_by_);
        read_sync_field_.measure(enabled_at_,
                                 std::max<duration>(read_sync_field_.min() - late, 0ns),
                                 view_.controller, short_sync_field);
    } else if (!bits_left_ && field_ == field::address) {
        count_missed_address();
    }
    field_ = field::none;
}

// A lock that is more than a few bits late swallows the pattern.
void format_checker::count_missed_address() {
    const unit_view& drive = view_.drive();
    const bool waited =
        since(drive.sector_at) >= periods(8 * (area::gap_after_pulse + area::plo_sync + 1));
    if (waited && !view_.declared.blank[view_.unit()] &&
        ++missed_addresses_ == view_.declared.format->sectors) {
        address_found_.require(view_.now, false, drive.name,
                               "a revolution of address reads found nothing: the track is blank, "
                               "or the PLO locks late");
    }
}

void format_checker::begin_write() {
    const unit_view& drive = view_.drive();
    if (since(drive.sector_at) <= periods(8 * area::gap_after_pulse)) {
        sent_[view_.unit()].clear();
    } else if (address_before_write_.require(
                   view_.now, address_ended_ > drive.sector_at, view_.controller,
                   "a write began within a sector whose address field had not been read")) {
        begin_field(field::update);
    }
}

void format_checker::end_write() {
    write_pad_.measure(view_.now,
                       field_ended_ == unseen ? 0ns : std::max<duration>(since(field_ended_), 0ns),
                       view_.controller, "WRITE ENABLE dropped {} after the data field");
    field_ = field::none;
    address_ended_ = unseen;
}

void format_checker::on_bit(bool bit, const clock_checker& clocks) {
    if (!bits_left_) {
        recent_bits_ = static_cast<std::uint8_t>(recent_bits_ << 1 | (bit ? 1 : 0));
        if (recent_bits_ == view_.declared.format->sync_byte) {
            on_sync(clocks);
        }
    } else if (*bits_left_ > 0 && --*bits_left_ == 0) {
        field_ended_ = view_.now + half_bit();
        address_ended_ = field_ == field::address ? field_ended_ : address_ended_;
    }
}

// The pattern's last bit is being sampled, seven and a half periods after its first began.
void format_checker::on_sync(const clock_checker& clocks) {
    const unit_view& drive = view_.drive();
    const std::size_t length =
        field_ == field::address ? area::address_field : data_field_bytes(*view_.declared.format);
    bits_left_ = 8 * (length - 1);
    const double angle = in_ns(view_.now - drive.sector_at) / drive.period_ns;
    const std::pair place{head_of(view_.lines), drive.slot};
    const auto before_pattern = [&](double delay) {
        return std::max<duration>(since(enabled_at_) - periods(7.5 + delay), 0ns);
    };
    if (field_ == field::update) {
        write_sync_field_.measure(view_.now, before_pattern(0), view_.controller,
                                  "the byte sync pattern came {} after WRITE ENABLE");
        sent_[view_.unit()][place] = angle;
        return;
    }
    missed_addresses_ = 0;
    address_found_.pass();
    // Read clocks may lead servo clocks by half a period, which is not held against the controller.
    if (read_sync_field_.measure(enabled_at_, before_pattern(read_delay - 0.5), view_.controller,
                                 short_sync_field)) {
        judge_lock(clocks);
    }
    if (const auto sent = sent_[view_.unit()].find(place);
        field_ == field::data && sent != sent_[view_.unit()].end()) {
        const double cable = std::ceil(in_ns(view_.round_trip) / drive.period_ns);
        write_read_delay_.require(
            view_.now, angle - sent->second - cable < longest_encoder_delay + read_delay + 0.25,
            drive.name, "a field read back more than seven bits after the place where it was sent");
    }
}

void format_checker::judge_lock(const clock_checker& clocks) {
    const unit_view& drive = view_.drive();
    if (clocks.switched_at() <= enabled_at_) {
        return;
    }
    const duration from = std::max(enabled_at_ + view_.round_trip, plo_sync_by_);
    const duration taken = drive.at_nominal_speed(clocks.switched_at() - from);
    lock_history& locks = locks_[view_.unit()][field_ == field::address ? 0 : 1];
    if (taken <= read_clock_valid_.max()) {
        locks.note_timely(view_.declared.format->sectors);
    } else if (!locks.note_late({head_of(view_.lines), drive.slot})) {
        return;
    }
    read_clock_valid_.overdue(from, from + std::max<duration>(taken, 0ns), drive.name,
                              "read clocks began {} into the PLO sync field");
}

}  // namespace platter::wren::detail
