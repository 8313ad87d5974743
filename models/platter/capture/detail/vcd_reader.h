#pragma once

#include <platter/capture/detail/vcd_header.h>
#include <platter/verify/detail/line_set.h>

#include <unordered_map>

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
};

using levels = std::vector<cable_levels>;

class level_sink {
public:
    virtual ~level_sink() = default;

    /// The settled lines of the first instant of a stretch, and of each one that changes them.
    virtual void on_instant(duration now, const levels& cables) = 0;
    /// The end of the file, or a `$dumpoff`, after which another stretch may begin.
    virtual void on_end(duration now) = 0;
};

/// Reads a VCD once, keeping only its declarations. It throws input_error with the line.
class vcd_reader {
public:
    vcd_reader(std::unique_ptr<byte_source> source, std::string name);

    const vcd_header& header() const { return header_; }

    /// Returns the last time in the file.
    duration play(const std::vector<line_source>& sources, std::size_t cables, level_sink& sink);

private:
    /// The lines that one code feeds.
    using wiring = std::vector<line_source>;

    std::uint32_t& slot_of(std::string_view code);
    const wiring& wiring_of(std::string_view code);
    void set(const line_source& source, char digit);
    void on_scalar(std::string_view word);
    void on_vector(std::string_view word);
    void on_keyword(std::string_view word, level_sink& sink);
    duration parse_time(std::string_view word) const;
    void settle(level_sink& sink);

    token_reader tokens_;
    std::string pending_;
    vcd_header header_;
    std::uint64_t unit_fs_;

    /// Places in wirings_, or 0 for a code that was not declared. Short codes index the first.
    std::vector<std::uint32_t> short_codes_;
    std::unordered_map<std::string_view, std::uint32_t> long_codes_;
    std::vector<wiring> wirings_;

    levels levels_;
    std::string digits_;
    duration now_{};
    bool changed_ = false;
    bool dumping_ = true;
    bool in_stretch_ = false;
};

}  // namespace platter::capture::detail
