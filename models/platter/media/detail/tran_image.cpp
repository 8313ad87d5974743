#include <platter/base/detail/byte_order.h>
#include <platter/codec/detail/crc.h>
#include <platter/codec/detail/data_separator.h>
#include <platter/media/detail/image_reader.h>

#include <fmt/core.h>

#include <map>

namespace platter::detail {
namespace {

/// Six revolutions: no capture of one track is longer, and cells are allocated by length.
constexpr arc longest_capture = 100'000'000;

class tran_image : public track_source {
public:
    explicit tran_image(const path& file) : in_(file, tran_kind_byte) {
        in_.word("the size of a track header", track_header_bytes, track_header_bytes);
        size_ = in_.read_geometry();
        tick_ns_ = 1e9 / in_.word("the tick rate", 10'000'000, 2'000'000'000);
        in_.read_labels(header_);
        // These are a capture's options, and mean nothing beside cells.
        header_.command_line.clear();
        require_checksum(0, "the header");
        in_.seek_first_track();
        while (read_record()) {
        }
        in_.require_end();
    }

    cells cells_of(const media::track_address& address) const override {
        return separate(transitions_of(address), 0);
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
            // A reader that retries a track stores it again, and stops at a good copy.
            records_[index_of(address)] = intervals;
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

    std::vector<arc> transitions_of(const media::track_address& address) const {
        std::vector<arc> times;
        if (const auto found = records_.find(index_of(address)); found != records_.end()) {
            visit_times(found->second, [&](double time) { times.push_back(nearest(time)); });
        }
        return times;
    }

    image_reader in_;
    crc checksum_{32, 0x140a0445};
    double tick_ns_ = 0;
    std::map<std::size_t, record> records_;
};

}  // namespace

std::unique_ptr<track_source> open_tran(const path& file) {
    return std::make_unique<tran_image>(file);
}

}  // namespace platter::detail
