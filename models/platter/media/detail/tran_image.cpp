#include <platter/base/detail/byte_order.h>
#include <platter/base/detail/text.h>
#include <platter/codec/detail/crc.h>
#include <platter/codec/detail/data_separator.h>
#include <platter/media/detail/image_reader.h>
#include <platter/media/detail/retries.h>

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace platter::detail {
namespace {

/// Six revolutions: no capture of one track is longer, and cells are allocated by length.
constexpr arc longest_capture = 100'000'000;

class tran_image : public track_source {
public:
    tran_image(const path& file, std::vector<track_format> formats)
        : in_(file, tran_kind_byte), formats_(std::move(formats)) {
        in_.word("the size of a track header", track_header_bytes, track_header_bytes);
        size_ = in_.read_geometry();
        tick_ns_ = 1e9 / in_.word("the tick rate", 10'000'000, 2'000'000'000);
        in_.read_labels(header_);
        // A capture that was not decoded has only options that are of no use beside cells.
        if (header_.command_line.find("--format ") == std::string::npos) {
            header_.command_line.clear();
        }
        require_checksum(0, "the header");
        in_.seek_first_track();
        for (bool more = true; more; more = read_record()) {
            if (is_cut_here()) {
                warnings_.push_back(in_.describe(
                    in_.offset(),
                    fmt::format("the capture has no end marker, as if it was cut short; it holds "
                                "{} of {}",
                                reads_.size(), counted(track_count(), "track"))));
                return;
            }
        }
        in_.require_end();
    }

    cells cells_of(const media::track_address& address) const override {
        const std::optional<cells>& mended = merged(address).mended;
        return mended ? *mended : separate(transitions_of(address), 0);
    }

    track lay(const media::track_address& address, arc circumference) const override {
        const std::vector<arc> times = transitions_of(address);
        if (times.empty()) {
            return {};
        }
        // A capture that is a little long is one revolution of a slow drive.
        const double turns =
            static_cast<double>(times.back() + 1) / static_cast<double>(circumference);
        const double scale = turns > 1 && turns < 1.03 ? 1 / turns : 1;
        const arc start = header_.start % circumference;
        flux_run flux;
        for (const arc time : times) {
            flux.push_back(
                static_cast<std::int32_t>(start + nearest(static_cast<double>(time) * scale)));
        }
        return wrap({start, start + circumference, std::move(flux)}, circumference);
    }

private:
    struct record {
        std::size_t begin = 0;
        std::size_t end = 0;
    };

    void require_checksum(std::size_t from, const std::string& what) {
        const std::uint32_t computed = checksum_.remainder(in_.at(from), in_.offset() - from);
        if (const std::uint32_t stored = in_.word("the checksum of " + what); stored != computed) {
            in_.fail(in_.offset() - 4,
                     fmt::format("the checksum of {}, which starts at offset {}, is {:08x}, but "
                                 "its bytes give {:08x}",
                                 what, from, stored, computed));
        }
    }

    /// After at least one whole track. A wrong length in a file that has its end is no cut.
    bool is_cut_here() const {
        constexpr std::size_t frame = track_header_bytes + 4;
        const std::size_t left = in_.remaining();
        if (reads_.empty() || left < frame) {
            return !reads_.empty();
        }
        const std::uint8_t* const last = in_.at(in_.offset() + left - frame);
        return little_endian(in_.at(in_.offset() + 8), 4) > left - frame &&
               std::count(last, last + 8, 0xff) < 8;
    }

    bool read_record() {
        const std::size_t start = in_.offset();
        constexpr std::string_view next = "a track or the end marker";
        const media::track_address address{in_.word(next), in_.word(next)};
        const std::uint32_t length = in_.word(next);
        const bool last = address.cylinder == end_of_tracks && address.head == end_of_tracks;
        const std::string what =
            last ? "the end marker"
                 : fmt::format("cylinder {}, head {}", address.cylinder, address.head);
        if (!last && !holds(address)) {
            in_.fail(start, fmt::format("{} is outside the header's {} cylinders and {} heads",
                                        what, size_.cylinders, size_.heads));
        }
        in_.skip(length, what);
        const record intervals{in_.offset() - length, in_.offset()};
        require_checksum(start, what);
        if (!last) {
            visit_times(intervals, [](double /*time*/) {});
            reads_[index_of(address)].push_back(intervals);
        }
        return !last;
    }

    template <class Visit>
    void visit_times(const record& intervals, Visit visit) const {
        std::uint64_t ticks = 0;
        for (std::size_t at = intervals.begin; at < intervals.end;) {
            const std::uint8_t first = *in_.at(at++);
            const std::size_t more = first < 254 ? 0 : first - 252;
            if (at + more > intervals.end) {
                in_.fail(at - 1, "the track ends inside a long interval");
            }
            ticks += more == 0 ? first : little_endian(in_.at(at), more);
            at += more;
            const double time = static_cast<double>(ticks) * tick_ns_;
            if (time > longest_capture) {
                in_.fail(at - more - 1, "the track lasts longer than the limit of 100 ms");
            }
            visit(time);
        }
    }

    std::vector<arc> times_in(const record& intervals) const {
        std::vector<arc> times;
        visit_times(intervals, [&](double time) { times.push_back(nearest(time)); });
        return times;
    }

    /// A reader stores each retry, and may have got every sector though no one read has them all.
    const merged_reads& merged(const media::track_address& address) const {
        const auto [place, is_new] = merged_.try_emplace(index_of(address));
        if (const auto found = reads_.find(index_of(address));
            is_new && found != reads_.end() && found->second.size() > 1) {
            const std::vector<record>& reads = found->second;
            place->second = merge_reads(
                address, reads.size(),
                [&](std::size_t index) { return separate(times_in(reads[index]), 0); }, formats_);
        }
        return place->second;
    }

    std::vector<arc> transitions_of(const media::track_address& address) const {
        const auto found = reads_.find(index_of(address));
        if (found == reads_.end()) {
            return {};
        }
        const auto& [best, mended] = merged(address);
        if (!mended) {
            return times_in(found->second[best]);
        }
        std::vector<arc> times;
        for (std::size_t cell = mended->next_transition(0); cell < mended->size();
             cell = mended->next_transition(cell + 1)) {
            times.push_back(nearest(static_cast<double>(cell) * header_.pitch()));
        }
        return times;
    }

    image_reader in_;
    crc checksum_{32, 0x140a0445};
    double tick_ns_ = 0;
    std::vector<track_format> formats_;
    /// By the index of their track.
    std::map<std::size_t, std::vector<record>> reads_;
    mutable std::map<std::size_t, merged_reads> merged_;
};

}  // namespace

std::unique_ptr<track_source> open_tran(const path& file, std::vector<track_format> formats) {
    return std::make_unique<tran_image>(file, std::move(formats));
}

}  // namespace platter::detail
