#include <platter/codec/detail/data_separator.h>
#include <platter/media/detail/track.h>

#include <algorithm>

namespace platter::detail {
namespace {

/// Flux that reaches index carries on into the track's `opening` flux, as far as `end`. A data
/// separator that started afresh there, in the middle of a field, would lose it.
span continued(span part, const span& opening, arc end, arc circumference) {
    auto* flux = std::get_if<flux_run>(&part.content);
    const auto* more = std::get_if<flux_run>(&opening.content);
    if (flux && more && part.end == circumference && opening.begin == 0 && end > circumference) {
        part.end = std::min(end, circumference + opening.end);
        for (auto at = more->begin(); at != more->end() && *at + circumference < part.end; ++at) {
            flux->push_back(static_cast<std::int32_t>(*at + circumference));
        }
    }
    return part;
}

}  // namespace

std::size_t cell_run::cell_from(arc position) const {
    const double cell = std::ceil((static_cast<double>(position) - origin) / pitch);
    return static_cast<std::size_t>(std::clamp(cell, 0.0, static_cast<double>(code.size())));
}

span span::slice(arc from, arc to) const {
    if (const auto* flux = std::get_if<flux_run>(&content)) {
        return {from, to,
                flux_run(std::lower_bound(flux->begin(), flux->end(), from),
                         std::lower_bound(flux->begin(), flux->end(), to))};
    }
    // A few cells beyond each end stay, since precompensation depends on the neighbours.
    constexpr std::size_t margin = 4;
    const auto& run = std::get<cell_run>(content);
    const std::size_t first = (std::max(run.cell_from(from), margin) - margin) / 64 * 64;
    const std::size_t last = std::min(run.cell_from(to) + margin, run.code.size());
    cell_run part{{}, run.centre_of(first), run.pitch, run.precompensation};
    part.code.reserve(last - first);
    part.code.append(run.code, first, last);
    return {from, to, std::move(part)};
}

cell_run span::as_cells() const {
    if (const auto* run = std::get_if<cell_run>(&content)) {
        return *run;
    }
    const auto& flux = std::get<flux_run>(content);
    cell_run run;
    if (flux.size() > 1) {
        run.code = separate({flux.begin(), flux.end()}, flux.front());
        run.origin = flux.front();
        run.pitch = std::max(1.0, (flux.back() - run.origin) /
                                      std::max(1.0, static_cast<double>(run.code.size()) - 1));
    }
    return run;
}

std::vector<span>::const_iterator track::span_after(arc position) const {
    return std::partition_point(spans_.begin(), spans_.end(),
                                [position](const span& part) { return part.end <= position; });
}

void track::write(span written) {
    if (written.begin >= written.end) {
        return;
    }
    const auto first = span_after(written.begin);
    auto last = first;
    while (last != spans_.end() && last->begin < written.end) {
        ++last;
    }
    std::vector<span> replacement;
    const arc end = written.end;
    if (first != last && first->begin < written.begin) {
        replacement.push_back(first->slice(first->begin, written.begin));
    }
    replacement.push_back(std::move(written));
    if (first != last && std::prev(last)->end > end) {
        replacement.push_back(std::prev(last)->slice(end, std::prev(last)->end));
    }
    spans_.insert(spans_.erase(first, last), std::make_move_iterator(replacement.begin()),
                  std::make_move_iterator(replacement.end()));
}

void track::transitions(arc from, arc to, arc offset, std::vector<arc>& out) const {
    for (auto part = span_after(from); part != spans_.end() && part->begin < to; ++part) {
        const arc begin = std::max(from, part->begin);
        const arc end = std::min(to, part->end);
        if (const auto* flux = std::get_if<flux_run>(&part->content)) {
            for (auto at = std::lower_bound(flux->begin(), flux->end(), begin);
                 at != flux->end() && *at < end; ++at) {
                out.push_back(*at + offset);
            }
            continue;
        }
        const auto& run = std::get<cell_run>(part->content);
        const arc reach = std::abs(run.precompensation) + 1;
        const std::size_t last = run.cell_from(end + reach);
        for (std::size_t cell = run.code.next_transition(run.cell_from(begin - reach)); cell < last;
             cell = run.code.next_transition(cell + 1)) {
            if (const arc position = run.position_of(cell); position >= begin && position < end) {
                out.push_back(position + offset);
            }
        }
    }
}

cells track::read_cells(arc from, arc length, arc circumference, double pitch) const {
    cells code;
    auto next_centre = static_cast<double>(from);
    for (arc turn = 0; turn < from + length; turn += circumference) {
        const arc end = from + length - turn;
        for (auto part = span_after(from - turn); part != spans_.end() && part->begin < end;
             ++part) {
            const span whole = continued(*part, spans_.front(), end, circumference);
            const cell_run run = whole.as_cells();
            std::size_t first = run.cell_from(std::max(from - turn, whole.begin));
            const std::size_t last = run.cell_from(std::min(end, whole.end));
            // Spans meet out of phase, so the splice is rounded to whole cells.
            const std::int64_t gap =
                nearest((run.centre_of(first) + static_cast<double>(turn) - next_centre) / pitch);
            first += std::max<std::int64_t>(-gap, 0);
            if (first < last) {
                code.resize(code.size() + std::max<std::int64_t>(gap, 0));
                code.append(run.code, first, last);
                next_centre = run.centre_of(last) + static_cast<double>(turn);
            }
        }
    }
    return code;
}

}  // namespace platter::detail
