#pragma once

#include <platter/capture/detail/capture_reader.h>
#include <platter/capture/detail/token_reader.h>

#include <unordered_map>

namespace platter::capture::detail {

class vcd_reader : public capture_reader {
public:
    vcd_reader(std::unique_ptr<byte_source> source, std::string name);

    duration play(const std::vector<line_source>& sources, std::size_t cables,
                  level_sink& sink) override;

private:
    /// The lines that one code feeds.
    using wiring = std::vector<line_source>;

    /// A code has a few letters, for which a loop is quicker than a call.
    struct same_code {
        bool operator()(std::string_view one, std::string_view other) const {
            bool same = one.size() == other.size();
            for (std::size_t i = 0; same && i < one.size(); ++i) {
                same = one[i] == other[i];
            }
            return same;
        }
    };

    std::uint32_t& slot_of(std::string_view code);
    const wiring& wiring_of(std::string_view code);
    void watch(const line_source& source);
    void set(const line_source& source, char digit);
    void on_word(std::string_view word, level_sink& sink);
    void on_scalar(std::string_view word);
    void on_vector(std::string_view word);
    void on_keyword(std::string_view word, level_sink& sink);
    duration parse_time(std::string_view word) const;
    void settle(level_sink& sink);
    void end_stretch(duration end, level_sink& sink);

    /// The last word of a file that has no last line end may be a part of a longer one.
    std::string_view next_code();
    std::string_view take_tail();
    bool may_be_cut(std::string_view code) const;
    void on_tail(std::string_view word, level_sink& sink);

    token_reader tokens_;
    std::string pending_;
    std::uint64_t unit_fs_;
    /// In a VCD of Vivado's ILA, it toggles with each window.
    const variable* window_ = nullptr;
    std::optional<line_set> window_level_;

    /// Places in wirings_, or 0 for a code that was not declared. Short codes index the first.
    std::vector<std::uint32_t> short_codes_;
    std::unordered_map<std::string_view, std::uint32_t, std::hash<std::string_view>, same_code>
        long_codes_;
    std::vector<wiring> wirings_;

    levels levels_;
    std::string digits_;
    duration now_{};
    bool changed_ = false;
    bool dumping_ = true;
    bool in_stretch_ = false;
    bool tail_taken_ = false;
    /// The file ended inside a value or a section, and so maybe inside its instant.
    bool broken_off_ = false;
};

}  // namespace platter::capture::detail
