#pragma once

#include <platter/scsi/detail/protocol/limits.h>
#include <platter/scsi/detail/protocol/lines.h>

#include <algorithm>
#include <utility>
#include <vector>

namespace platter::scsi::detail {

/// Hides the wired-OR glitch of CDC 77738386 §12.1.4.1, in which BSY seems false for less than a
/// bus settle delay. Only hindsight can tell, so it holds back the instants after such a fall.
class glitch_filter {
public:
    /// What each device drives; empty where that cannot be seen.
    using sources = std::vector<line_set>;

    /// Takes an instant at which BSY and SEL stay as they were, if none is being held back. Such
    /// an instant is the caller's to pass on; any other must go to sample().
    bool lets_by(line_set lines) {
        if (((lines ^ lines_) & (line::bsy | line::sel)) != 0 || !held_.empty()) {
            return false;
        }
        lines_ = lines;
        return true;
    }

    /// Calls `next(time, lines, driven)` for each instant, in order, now or later.
    template <class Next>
    [[gnu::noinline]] void sample(duration now, line_set lines, const sources& driven, Next next) {
        const line_set before = std::exchange(lines_, lines);
        if (!held_.empty()) {
            const bool brief = now - held_.front().time < limit::bus_settle_delay;
            if (brief && (lines & (line::bsy | line::rst)) == 0) {
                held_.push_back({now, lines, driven});
                return;
            }
            release(brief && (lines & line::bsy) != 0 ? line::bsy : 0, next);
        }
        if ((lines & ~before & line::sel) != 0) {
            sel_rose_ = now;
        }
        if ((before & ~lines & line::bsy) != 0 && may_be_glitch(now, driven)) {
            held_.push_back({now, lines, driven});
        } else {
            next(now, lines, driven);
        }
    }

    template <class Next>
    void flush(Next next) {
        release(0, next);
    }

private:
    struct instant {
        duration time;
        line_set lines;
        sources driven;
    };

    bool may_be_glitch(duration now, const sources& driven) const {
        if (driven.empty()) {
            // The losers of an arbitration have gone by the time that its winner lets go.
            return (lines_ & line::sel) == 0 ||
                   now - sel_rose_ < limit::bus_clear_delay + limit::bus_settle_delay;
        }
        return std::any_of(driven.begin(), driven.end(),
                           [](line_set own) { return (own & line::bsy) != 0; });
    }

    template <class Next>
    void release(line_set mended, Next next) {
        for (const instant& past : held_) {
            next(past.time, past.lines | mended, past.driven);
        }
        held_.clear();
    }

    std::vector<instant> held_;
    line_set lines_ = 0;
    duration sel_rose_{};
};

}  // namespace platter::scsi::detail
