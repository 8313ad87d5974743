#include <platter/base/detail/time_units.h>
#include <platter/capture/detail/mfm_sectors.h>

#include <algorithm>
#include <utility>

namespace platter::capture::detail {

void mfm_sectors::pulse(duration now, bool written) {
    constexpr duration longest_silence = 200us;
    // A whole revolution.
    constexpr std::size_t longest_field = 170'000;
    if (last_pulse_ && now - *last_pulse_ > longest_silence) {
        interrupt();
    }
    const std::size_t count = last_pulse_ ? separator_.clock(in_ns(now - *last_pulse_), false) : 1;
    last_pulse_ = now;
    ++pulses_;
    if (count == 0) {
        return;
    }
    recent_ = (count < 64 ? recent_ << count : 0) | 1;
    if (current_ && current_->code.size() < longest_field) {
        current_->code.append_transition(count);
    }
    if ((recent_ & ((std::uint64_t{1} << mfm::sync_cells) - 1)) == mfm::sync_pattern) {
        if (current_) {
            current_->code.resize(current_->code.size() - mfm::sync_cells);
        }
        end_field();
        current_ = field{{}, std::max<duration>(now - mfm::byte_time, 0ns), written};
        current_->code.append(mfm::sync_pattern, mfm::sync_cells);
    }
}

void mfm_sectors::end_field() {
    if (earlier_) {
        add_candidate(*earlier_, current_ ? &*current_ : nullptr);
    }
    earlier_ = std::exchange(current_, std::nullopt);
}

void mfm_sectors::interrupt() {
    end_field();
    end_field();
    separator_ = data_separator();
    last_pulse_.reset();
    recent_ = 0;
}

void mfm_sectors::finish() {
    interrupt();
    announce();
}

std::string mfm_sectors::misfit() const {
    // More than two sectors of 512 bytes have, so one of them would have been whole.
    constexpr std::uint64_t enough_pulses = 10'000;
    if (!format_) {
        return std::string(pulses_ < enough_pulses ? "" : no_sector_reads);
    }
    return fits_[*format_].misfit(formats_[*format_], false);
}

std::optional<found_sector> mfm_sectors::read(const candidate& sector, std::size_t format) const {
    const track_format& layout = formats_[format];
    std::vector<found_sector> found = scan_sectors(sector.code, layout);
    if (found.empty() || !layout.is_id(mfm::decode(sector.code, mfm::lead_in_cells, 2))) {
        return std::nullopt;
    }
    // Missing cells read as zeros, which would pass a short sector off as a long one.
    if (found[0].state > data_state::cut_off &&
        found[0].end > sector.code.size() + mfm::byte_cells) {
        found[0].state = data_state::cut_off;
    }
    return std::move(found[0]);
}

void mfm_sectors::add_candidate(const field& id, const field* next) {
    constexpr std::size_t most_waiting = 64;
    const bytes start = mfm::decode(id.code, mfm::lead_in_cells, 2);
    if (std::none_of(formats_.begin(), formats_.end(),
                     [&](const track_format& format) { return format.is_id(start); })) {
        return;
    }
    candidate& sector = waiting_.emplace_back(candidate{id.code, id.time, id.written});
    if (next != nullptr) {
        sector.code.append(next->code, 0, next->code.size());
        sector.written = next->written;
    }
    // The format of the last sector is tried first.
    for (std::size_t turn = 0; turn < formats_.size(); ++turn) {
        const std::size_t format = (format_.value_or(0) + turn) % formats_.size();
        if (const auto found = read(sector, format); found && found->id_ok) {
            ++votes_[format];
            if (found->state == data_state::good) {
                format_ = format;
                break;
            }
        }
    }
    if (format_ || waiting_.size() == most_waiting) {
        announce();
    }
}

void mfm_sectors::announce() {
    constexpr std::array<std::string_view, 5> states{"missing", "cut_off", "bad", "corrected",
                                                     "good"};
    const std::size_t format =
        format_.value_or(std::max_element(votes_.begin(), votes_.end()) - votes_.begin());
    const track_format& layout = formats_[format];
    for (const candidate& sector : waiting_) {
        if (const auto found = read(sector, format)) {
            fits_[format].add(*found, layout);
            const bytes& id = found->id_field;
            context_.listener.on_sector(
                {sector.time,
                 {id.begin(), id.begin() + static_cast<std::ptrdiff_t>(layout.id_template.size())},
                 found->id_ok,
                 states[static_cast<std::size_t>(found->state)],
                 sector.written,
                 unit_,
                 found->id.track.cylinder,
                 found->id.track.head,
                 found->id.sector,
                 found->id.kind >= track_kind::bad,
                 found->burst_length},
                found->data);
        }
    }
    if (format_) {
        context_.results.track_format = layout.name;
    }
    waiting_.clear();
}

}  // namespace platter::capture::detail
