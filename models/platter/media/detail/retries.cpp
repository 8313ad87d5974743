#include <platter/media/detail/retries.h>
#include <platter/media/detail/sector_scan.h>

#include <algorithm>

namespace platter::detail {
namespace {

/// Where the heads were during a read, from the least to the most trusted.
enum class landing : std::uint8_t { elsewhere, unknown, relocated, here };

/// One read, as one format sees it.
struct read_summary {
    landing where = landing::unknown;
    media::track_address named;
    std::size_t good = 0;
    std::size_t ids = 0;

    auto rank() const { return std::tuple(where, good, ids); }
};

read_summary summarise(const cells& code, const track_format& format,
                       const media::track_address& address) {
    read_summary summary;
    const std::vector<found_sector> found = scan_sectors(code, format);
    for (const found_sector* sector : best_copies(found, format)) {
        if (sector == nullptr) {
            continue;
        }
        const bool relocated =
            sector->id.kind == track_kind::alternate || sector->id.kind == track_kind::replaced;
        summary.named = sector->id.track;
        summary.where = relocated                  ? landing::relocated
                        : summary.named == address ? landing::here
                                                   : landing::elsewhere;
        summary.good += sector->state == data_state::good ? 1 : 0;
        ++summary.ids;
    }
    return summary;
}

/// For each sector of the format, 0 with no ID, and more for each better state of its data.
std::vector<int> grades_of(const cells& code, const track_format& format) {
    std::vector<int> grades;
    const std::vector<found_sector> found = scan_sectors(code, format);
    for (const found_sector* sector : best_copies(found, format)) {
        grades.push_back(sector == nullptr ? 0 : 1 + static_cast<int>(sector->state));
    }
    return grades;
}

/// Copies better sectors into a track, each where it lies on the disk.
class track_mender {
public:
    track_mender(cells code, const track_format& format)
        : format_(format), code_(std::move(code)), grades_(grades_of(code_, format)) {}

    void take_from(const cells& donor) {
        const std::vector<found_sector> found = scan_sectors(donor, format_);
        const std::vector<const found_sector*> theirs = best_copies(found, format_);
        for (std::size_t index = 0; index < theirs.size(); ++index) {
            const found_sector* sector = theirs[index];
            if (sector != nullptr && sector->state != data_state::cut_off &&
                1 + static_cast<int>(sector->state) > grades_[index] &&
                !splice(donor, *sector, place_of(*sector, theirs))) {
                // The reads do not start at the same angle, so it goes after the end.
                splice(donor, *sector, code_.size() + lead_in);
            }
        }
    }

    std::optional<cells> result() {
        return changed_ ? std::optional(std::move(code_)) : std::nullopt;
    }

private:
    /// The zeros before an ID come with it, for a data separator to lock to.
    static constexpr std::size_t lead_in = 12 * mfm::byte_cells;

    /// The reads drift apart by a few cells, so it is measured from the nearest ID that both have.
    std::size_t place_of(const found_sector& sector,
                         const std::vector<const found_sector*>& theirs) const {
        const std::vector<found_sector> found = scan_sectors(code_, format_);
        const std::vector<const found_sector*> ours = best_copies(found, format_);
        const auto begin = static_cast<std::int64_t>(sector.begin);
        std::int64_t place = begin;
        std::int64_t nearest = std::numeric_limits<std::int64_t>::max();
        for (std::size_t index = 0; index < ours.size(); ++index) {
            if (ours[index] != nullptr && theirs[index] != nullptr) {
                const std::int64_t apart = begin - static_cast<std::int64_t>(theirs[index]->begin);
                const std::int64_t there = static_cast<std::int64_t>(ours[index]->begin) + apart;
                if (std::abs(apart) < nearest && there >= 0) {
                    nearest = std::abs(apart);
                    place = there;
                }
            }
        }
        return place;
    }

    /// Keeps the change only if it harms no other sector.
    bool splice(const cells& donor, const found_sector& sector, std::size_t place) {
        const std::size_t before = std::min({lead_in, sector.begin, place});
        cells trial = code_;
        trial.resize(place - before);
        trial.append(donor, sector.begin - before,
                     std::min(sector.end + mfm::byte_cells, donor.size()));
        if (trial.size() < code_.size()) {
            trial.append(code_, trial.size(), code_.size());
        }
        std::vector<int> grades = grades_of(trial, format_);
        if (grades == grades_ ||
            !std::equal(grades.begin(), grades.end(), grades_.begin(), std::greater_equal<>())) {
            return false;
        }
        code_ = std::move(trial);
        grades_ = std::move(grades);
        changed_ = true;
        return true;
    }

    const track_format& format_;
    cells code_;
    std::vector<int> grades_;
    bool changed_ = false;
};

}  // namespace

merged_reads merge_reads(const media::track_address& address, std::size_t count,
                         const std::function<cells(std::size_t)>& read,
                         const std::vector<track_format>& formats) {
    std::vector<std::vector<read_summary>> by_format(formats.size());
    // Formats may share an ID layout, so good data fields decide and good IDs only break a tie.
    std::vector<std::pair<std::size_t, std::size_t>> scores(formats.size());
    for (std::size_t index = 0; index < count; ++index) {
        const cells code = read(index);
        for (std::size_t each = 0; each < formats.size(); ++each) {
            const read_summary& summary =
                by_format[each].emplace_back(summarise(code, formats[each], address));
            scores[each].first += summary.good;
            scores[each].second += summary.ids;
        }
    }
    const std::size_t format = std::max_element(scores.begin(), scores.end()) - scores.begin();
    const std::vector<read_summary>& reads = by_format.at(format);
    std::size_t best = 0;
    for (std::size_t index = 0; index < count; ++index) {
        best = reads[index].rank() >= reads[best].rank() ? index : best;
    }
    track_mender mender(read(best), formats[format]);
    for (std::size_t index = 0; index < count; ++index) {
        if (index != best && reads[index].ids > 0 && reads[index].where == reads[best].where &&
            reads[index].named == reads[best].named) {
            mender.take_from(read(index));
        }
    }
    return {best, mender.result()};
}

}  // namespace platter::detail
