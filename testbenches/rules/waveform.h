#pragma once

#include <platter/verify/detail/line_set.h>
#include <platter/verify/findings.h>

#include <functional>
#include <vector>

namespace platter::rule_tests {

using platter::detail::line_set;

/// Edges at absolute times, in any order, and the checker that is to judge them.
///
/// A source is whatever has a line_set of its own: a device on a bus, or one cable of several.
/// Of two edits to a line at one instant, the later call wins.
class waveform {
public:
    struct instant {
        duration time;
        std::vector<line_set> sources;
    };
    using judge = std::function<void(const waveform&, verify::findings&)>;

    waveform(std::size_t sources, judge checker);

    waveform& set(duration time, std::size_t source, line_set mask, line_set value);
    waveform& on(duration time, std::size_t source, line_set lines);
    waveform& off(duration time, std::size_t source, line_set lines);
    waveform& pulse(duration time, duration width, std::size_t source, line_set lines);
    /// The run otherwise ends with its last edge.
    waveform& until(duration time);

    std::vector<instant> instants() const;
    duration end() const { return end_; }
    void check(verify::findings& log) const { checker_(*this, log); }

private:
    struct edit {
        duration time;
        std::size_t source;
        line_set mask;
        line_set value;
    };

    std::size_t sources_;
    judge checker_;
    std::vector<edit> edits_;
    duration end_{};
};

}  // namespace platter::rule_tests
