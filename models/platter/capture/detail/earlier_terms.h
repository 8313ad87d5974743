#pragma once

#include <platter/capture/detail/feed.h>
#include <platter/scsi/detail/check/bus_checker.h>
#include <platter/scsi/detail/check/bus_decoder.h>

namespace platter::capture::detail {

/// Gives a checker and a decoder the terms that two IDs agreed on before a capture began: from the
/// profile, or else from their data phases, which it holds back a part at a time to look at.
class earlier_terms {
public:
    using sources = scsi::detail::glitch_filter::sources;

    earlier_terms(const feed_context& context, scsi::detail::bus_checker& checker,
                  scsi::detail::bus_decoder& decoder);

    /// The capture does not start at time 0 on a free bus, so it has surely missed something.
    void join_late() { late_ = true; }
    /// Each event of the decoder.
    void follow(const scsi::bus_event& event);
    /// Passes the instant on, now or later.
    void sample(duration now, line_set lines, const sources& driven);
    void flush();

private:
    /// What is still to find out about two IDs.
    struct doubts {
        bool pace = false;
        bool width = false;
        bool hinted = false;
        /// Outbound and inbound: the new bytes that were seen to go by the interlock.
        std::array<std::size_t, 2> plain_bytes{};
        /// The parts of data phases that were looked at, and what terms would have excused there.
        std::size_t trials = 0;
        std::size_t excusable = 0;
    };
    struct instant {
        duration time;
        line_set lines;
        sources driven;
    };

    doubts& doubts_of_pair();
    bool in_doubt(line_set lines);
    static bool pace_in_doubt(const doubts& open, line_set lines);
    void decide_width(doubts& open);
    bool looks_clocked() const;
    void decide_pace(doubts& open);
    std::size_t violations_under(const scsi::detail::sync_request& terms) const;
    void pass_on(duration now, line_set lines, const sources& driven);
    void note(std::string_view what, std::string_view then) const;

    const feed_context& context_;
    scsi::detail::bus_checker& checker_;
    scsi::detail::bus_decoder& decoder_;
    /// With a line missing, a negotiation or its IDs may go unseen.
    bool sees_all_;
    /// For a pair that is seen for the first time.
    doubts at_first_;
    /// By the ID bits of their selections.
    std::map<line_set, doubts> pairs_;
    line_set pair_ = 0;
    bool late_ = false;
    bool told_of_high_byte_ = false;

    line_set lines_ = 0;
    /// When the data lines last changed, up to the first instant that is held.
    duration data_since_{};
    std::vector<instant> held_;
    std::size_t strobes_ = 0;
    /// The data phase under way is being looked at.
    bool looking_ = false;
};

}  // namespace platter::capture::detail
