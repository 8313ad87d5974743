#pragma once

#include <platter/base/detail/time_units.h>
#include <platter/codec/detail/field_reader.h>
#include <platter/media/detail/sector_scan.h>

#include <algorithm>
#include <random>

namespace platter::test {

struct read_conditions {
    /// Of the spindle when reading, against when writing.
    double speed_error = 0;
    /// Each pulse moves on its own, evenly within this much either way.
    duration jitter{};
    /// As written. No peak shift undoes it, so it all reaches the separator.
    duration precompensation{};
};

/// The read pulses of a 1610-3 track. Even sectors hold random data, and odd ones also runs of 00h
/// and FFh, which look like the zeros before a field. Each data field was written on its own, so
/// the phase jumps at both its ends.
class noisy_track {
public:
    noisy_track(const detail::track_format& format, const read_conditions& conditions,
                std::mt19937_64& random)
        : format_(format) {
        for (unsigned sector = 0; sector < format.sectors; ++sector) {
            bytes data;
            while (data.size() < format.sector_bytes) {
                data.push_back(static_cast<std::uint8_t>(random()));
                if (sector % 2 != 0 && random() % 4 == 0) {
                    const std::uint8_t fill = random() % 2 == 0 ? 0x00 : 0xff;
                    data.insert(data.end(), random() % 40, fill);
                }
            }
            fields_.push_back({format.id_field({{}, detail::track_kind::good, sector}),
                               format.data_field(data.data())});
        }
        const detail::mfm::waveform written{format.encode(fields_, format.gaps, 10'416), 1us,
                                            conditions.precompensation};
        const auto between = [&](double reach) {
            return reach * (static_cast<double>(random() >> 11) * 0x1p-52 - 1);
        };
        const detail::track_gaps& gaps = format.gaps;
        const std::size_t pitch = format.sector_length() + gaps.between_sectors;
        const std::size_t rewritten = gaps.before_data + format.data_length() + gaps.after_data;
        const std::size_t lead = pitch - gaps.after_index - (format.sector_length() - rewritten);
        bool was_in_data = false;
        double splice_ns = 0;
        for (std::size_t cell = written.code.next_transition(0); cell < written.code.size();
             cell = written.code.next_transition(cell + 1)) {
            const bool in_data = (cell / detail::mfm::byte_cells + lead) % pitch < rewritten;
            if (in_data != was_in_data) {
                splice_ns = in_data ? between(100) : 0;
                was_in_data = in_data;
            }
            const double ns = detail::in_ns(written.time_of(cell)) + splice_ns;
            pulses_ns_.push_back(detail::nearest(ns / (1 + conditions.speed_error) +
                                                 between(detail::in_ns(conditions.jitter))));
        }
        std::sort(pulses_ns_.begin(), pulses_ns_.end());
    }

    /// Sectors not read exactly, when the loop hunts for each mark as in a controller.
    unsigned errors_field_by_field() const {
        std::size_t next = 0;
        const auto read = [&](std::size_t length) {
            const duration from = std::chrono::nanoseconds{next == 0 ? 0 : pulses_ns_[next - 1]};
            detail::field_reader reader(length, from, from + 1s);
            while (next < pulses_ns_.size() &&
                   !reader.pulse(std::chrono::nanoseconds{pulses_ns_[next++]})) {
            }
            return reader.result().value_or(detail::field{}).data;
        };
        unsigned errors = format_.sectors;
        while (next < pulses_ns_.size()) {
            const bytes id = read(format_.id_length());
            const auto sector = std::find_if(fields_.begin(), fields_.end(),
                                             [&](const auto& one) { return one.id == id; });
            if (sector != fields_.end() && read(format_.data_length()) == sector->data) {
                --errors;
            }
        }
        return errors;
    }

    /// The same, when the loop runs through the whole track as for an image.
    unsigned errors_in_one_pass() const {
        const auto found = detail::scan_sectors(detail::separate(pulses_ns_, 0), format_);
        unsigned errors = format_.sectors;
        for (const detail::found_sector* sector : detail::best_copies(found, format_)) {
            if (sector != nullptr && sector->state == detail::data_state::good &&
                format_.data_field(sector->data.data()) == fields_[sector->id.sector].data) {
                --errors;
            }
        }
        return errors;
    }

private:
    const detail::track_format& format_;
    std::vector<detail::sector_fields> fields_;
    std::vector<std::int64_t> pulses_ns_;
};

}  // namespace platter::test
