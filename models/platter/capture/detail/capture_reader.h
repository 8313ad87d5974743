#pragma once

#include <platter/capture/detail/capture_header.h>
#include <platter/verify/detail/line_set.h>

namespace platter::capture::detail {

/// Where one digit of a variable goes.
struct line_source {
    const variable* signal = nullptr;
    /// From the value's last digit.
    std::uint32_t place = 0;
    std::size_t cable = 0;
    line_set line = 0;
    bool active_low = false;
};

/// The lines of one cable. An unknown line keeps its last known state in `asserted`.
struct cable_levels {
    line_set asserted = 0;
    line_set unknown = 0;

    bool operator==(const cable_levels& other) const {
        return asserted == other.asserted && unknown == other.unknown;
    }
    bool operator!=(const cable_levels& other) const { return !(*this == other); }
    void put(const line_source& source, bool high) {
        asserted = (asserted & ~source.line) | (high != source.active_low ? source.line : 0);
    }
};

using levels = std::vector<cable_levels>;

class level_sink {
public:
    virtual ~level_sink() = default;

    /// The settled lines of the first instant of a stretch, and of each one that changes them.
    virtual void on_instant(duration now, const levels& cables) = 0;
    /// The end of the file, or of a stretch, after which another may begin.
    virtual void on_end(duration now) = 0;
};

/// Reads a capture once, keeping only its declarations. It throws input_error with the place.
class capture_reader {
public:
    capture_reader() = default;
    capture_reader(const capture_reader&) = delete;
    capture_reader& operator=(const capture_reader&) = delete;
    virtual ~capture_reader() = default;

    const capture_header& header() const { return header_; }

    /// For a file that needs it.
    void set_period(duration period) { period_ = period; }

    /// Returns the last time in the file.
    virtual duration play(const std::vector<line_source>& sources, std::size_t cables,
                          level_sink& sink) = 0;

    /// What the user should know of how the file was read. play() adds to them.
    const std::vector<std::string>& notes() const { return notes_; }

    /// After play(): nothing in the file shows that its last instant has all its changes.
    bool ends_open() const { return ends_open_; }

protected:
    void note_cut(std::string_view where, duration end) {
        notes_.push_back("the file is cut short " + std::string(where) + ", and is judged up to " +
                         to_string(end));
    }

    capture_header header_;
    duration period_ = duration{1};
    std::vector<std::string> notes_;
    bool ends_open_ = false;
};

}  // namespace platter::capture::detail
