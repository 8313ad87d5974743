#include <platter/hda/detail/field_search.h>

namespace platter::detail {
namespace {

/// Feeds the pulses after `from`, up to `to`. Returns the one that completed the field, if any.
std::optional<duration> feed(field_reader& reader, heads& source, duration from, duration to) {
    constexpr duration chunk = 50us;
    std::vector<duration> pulses;
    for (; from < std::min(to, reader.expiry()); from += chunk) {
        pulses.clear();
        source.read(from + 1ns, std::min(from + chunk, to) + 1ns, pulses);
        for (const duration pulse : pulses) {
            if (reader.pulse(pulse)) {
                return pulse;
            }
        }
    }
    return std::nullopt;
}

/// A span that opens with one byte repeated has no mark reaching into it from the span before.
bool opens_in_a_gap(const cell_run& run, std::size_t first) {
    const std::uint64_t start = run.code.window(first);
    return start >> 32 == (start >> 16 & 0xffff'ffff);
}

bool is_easily_locked(const cell_run& run, double speed) {
    return std::abs(run.pitch / speed - in_ns(mfm::cell_time)) < 3 &&
           std::abs(run.precompensation) <= 20;
}

}  // namespace

void field_search::catch_up(heads& source, duration valid_from, duration now) {
    if (valid_from < now) {
        feed(reader_, source, std::max(heard_until_, valid_from), now);
        heard_nothing_ = false;
    }
    heard_until_ = now;
}

field_search::outcome field_search::predict(heads& source, duration valid_from) const {
    const duration from = std::max(heard_until_, valid_from);
    if (heard_nothing_ && from != never) {
        if (auto quick = predict_from_cells(source, from)) {
            return std::move(*quick);
        }
    }
    field_reader reader = reader_;
    if (reader.pulse(heard_until_)) {
        return {reader.result(), heard_until_};
    }
    const std::optional<duration> whole = feed(reader, source, from, never);
    return {reader.result(), whole.value_or(reader.expiry())};
}

std::optional<field_search::outcome> field_search::predict_from_cells(heads& source,
                                                                      duration from) const {
    const spindle& motor = source.motor();
    const track& flux = source.current_track();
    const duration deadline = reader_.expiry();
    const outcome nothing{std::nullopt, deadline};
    const double slowness = 1 / motor.speed();
    for (std::int64_t revolution = motor.revolution_at(from);; ++revolution) {
        const duration index = motor.index_time(revolution);
        if (index >= deadline) {
            return nothing;
        }
        const auto time_at = [&](arc angle) {
            return index + from_ns(static_cast<double>(angle) * slowness);
        };
        const arc start = nearest(in_ns(from - index) * motor.speed()) - 50;
        for (auto part = flux.span_after(start); part != flux.spans().end(); ++part) {
            const auto* run = std::get_if<cell_run>(&part->content);
            if (run == nullptr || !is_easily_locked(*run, motor.speed()) ||
                (part->begin > start && !opens_in_a_gap(*run, run->cell_from(part->begin)))) {
                return std::nullopt;
            }
            const std::size_t last = run->cell_from(part->end);
            auto mark =
                mfm::find_mark(run->code, run->cell_from(std::max(start, part->begin)), last);
            if (mark && time_at(run->position_of(*mark - mfm::lead_in_cells)) <= from) {
                mark = mfm::find_mark(run->code, *mark, last);
            }
            if (!mark) {
                continue;
            }
            if (time_at(run->position_of(*mark + mfm::byte_cells - 1)) >= deadline) {
                return nothing;
            }
            const std::size_t end = *mark + length_ * mfm::byte_cells;
            const std::size_t next = run->code.next_transition(end);
            if (next + 1 >= last || !mfm::is_legal(run->code, *mark, next)) {
                return std::nullopt;
            }
            const duration whole = time_at(run->position_of(next));
            return outcome{field{mfm::decode(run->code, *mark, length_),
                                 field_reader::end_before(whole, next - end)},
                           whole};
        }
    }
}

}  // namespace platter::detail
