#include "waveform.h"

#include <algorithm>

namespace platter::rule_tests {

waveform::waveform(std::size_t sources, judge checker)
    : sources_(sources), checker_(std::move(checker)) {}

waveform& waveform::set(duration time, std::size_t source, line_set mask, line_set value) {
    edits_.push_back({time, source, mask, value});
    return until(time);
}

waveform& waveform::on(duration time, std::size_t source, line_set lines) {
    return set(time, source, lines, lines);
}

waveform& waveform::off(duration time, std::size_t source, line_set lines) {
    return set(time, source, lines, 0);
}

waveform& waveform::pulse(duration time, duration width, std::size_t source, line_set lines) {
    return on(time, source, lines).off(time + width, source, lines);
}

waveform& waveform::until(duration time) {
    end_ = std::max(end_, time);
    return *this;
}

std::vector<waveform::instant> waveform::instants() const {
    std::vector<edit> ordered = edits_;
    std::stable_sort(ordered.begin(), ordered.end(),
                     [](const edit& a, const edit& b) { return a.time < b.time; });
    std::vector<instant> all{{0ns, std::vector<line_set>(sources_)}};
    for (const edit& next : ordered) {
        if (next.time > all.back().time) {
            all.push_back({next.time, all.back().sources});
        }
        line_set& lines = all.back().sources.at(next.source);
        lines = (lines & ~next.mask) | (next.value & next.mask);
    }
    return all;
}

}  // namespace platter::rule_tests
