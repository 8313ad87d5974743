#include <platter/media/detail/flaw.h>

namespace platter::detail {
namespace {

/// Under half the distance from an ID's mark to its data mark.
constexpr arc flaw_reach = 16'000;

/// Calls `visit(span, its cells, a mark's first cell)` for each mark, until it returns true.
template <class Visit>
void visit_marks(const track& recorded, Visit visit) {
    for (const span& part : recorded.spans()) {
        cell_run run = part.as_cells();
        const std::size_t last = run.cell_from(part.end);
        for (auto mark = mfm::find_mark(run.code, run.cell_from(part.begin), last); mark;
             mark = mfm::find_mark(run.code, *mark, last)) {
            if (visit(part, run, *mark)) {
                return;
            }
        }
    }
}

}  // namespace

std::optional<sector_site> find_sector(const track& recorded, const track_format& format,
                                       unsigned sector) {
    std::optional<sector_site> site;
    visit_marks(recorded, [&](const span& /*part*/, const cell_run& run, std::size_t mark) {
        const bytes field = mfm::decode(run.code, mark, format.id_length());
        if (site) {
            if (format.is_data(field)) {
                site->data_mark = run.position_of(mark);
            }
            return true;
        }
        if (format.is_id(field) && format.id_check.remainder(field) == 0 &&
            format.parse_id(field).sector == sector) {
            site = {format.parse_id(field), run.position_of(mark), std::nullopt};
        }
        return false;
    });
    return site;
}

track spoil(const track& recorded, const flaw& spot) {
    track spoilt = recorded;
    visit_marks(recorded, [&](const span& part, cell_run& run, std::size_t mark) {
        if (std::abs(run.position_of(mark) - spot.mark) > flaw_reach) {
            return false;
        }
        if (!spot.burst) {
            run.code.set(mark + mfm::mark_missing_clock, true);
        }
        for (unsigned i = 0; spot.burst && i < spot.burst->length; ++i) {
            if ((spot.burst->pattern >> (spot.burst->length - 1 - i) & 1) != 0) {
                mfm::invert_bit(run.code, mark + 2 * (spot.burst->first_bit + i) + 1);
            }
        }
        spoilt.write({part.begin, part.end, std::move(run)});
        return true;
    });
    return spoilt;
}

}  // namespace platter::detail
