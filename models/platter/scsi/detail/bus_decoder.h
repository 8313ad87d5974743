#pragma once

#include <platter/scsi/bus_event.h>
#include <platter/scsi/detail/glitch_filter.h>
#include <platter/scsi/detail/messages.h>

#include <functional>
#include <map>

namespace platter::scsi::detail {

/// Turns (time, lines) into phases and their bytes, on SASI or SCSI. It judges nothing, and knows
/// nothing of SystemC.
class bus_decoder {
public:
    /// It is told of each event as that ends.
    explicit bus_decoder(std::function<void(const bus_event&)> listener)
        : listener_(std::move(listener)) {}

    void sample(duration now, line_set lines);
    void finish(duration now);
    /// As sample(), but never behind, and so a wired-OR glitch must have been mended already.
    void decode(duration now, line_set lines);

    /// As far as it has come.
    const bus_event& current() const { return event_; }

private:
    using kind = bus_event::kind;

    void begin(kind what, duration now);
    void in_free(duration now, line_set lines);
    void begin_selection(duration now, line_set lines, line_set winner);
    void in_selection(duration now, line_set lines, line_set rose);
    void in_connection(duration now, line_set lines, line_set before);

    void follow_widths();

    std::function<void(const bus_event&)> listener_;
    /// By the ID bits of their selections: the pairs that have agreed on 16 bits.
    std::map<line_set, bool> wide_pairs_;
    line_set pair_ = 0;
    bool wide_ = false;
    width_negotiation widths_;
    glitch_filter filter_;
    bus_event event_;
    line_set lines_ = 0;
    line_set winner_ = 0;
    bool connected_ = false;
    duration phase_changed_{};
    /// A target in pulse mode may still answer this.
    std::optional<bus_event> pulse_;
};

}  // namespace platter::scsi::detail
