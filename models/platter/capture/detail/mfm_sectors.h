#pragma once

#include <platter/capture/detail/feed.h>
#include <platter/codec/detail/data_separator.h>
#include <platter/media/detail/format_fit.h>
#include <platter/media/detail/sector_scan.h>

#include <deque>

namespace platter::capture::detail {

/// Finds sectors in the flux of one ST506 data cable, and which of some formats they have.
class mfm_sectors {
public:
    mfm_sectors(const feed_context& context, const std::vector<track_format>& formats,
                unsigned unit)
        : context_(context),
          formats_(formats),
          unit_(unit),
          votes_(formats.size()),
          fits_(formats.size()) {}

    void pulse(duration now, bool written);
    /// What follows is from another track, or after a gap.
    void interrupt();
    void finish();
    /// Why the formats do not suit the flux so far; empty if one does, or if there was little.
    std::string misfit() const;

private:
    /// The cells from one address mark's lead-in to the next one's.
    struct field {
        cells code;
        duration time{};
        bool written = false;
    };

    /// An ID field and what followed it.
    struct candidate {
        cells code;
        duration time{};
        bool written = false;
    };

    void end_field();
    void add_candidate(const field& id, const field* next);
    std::optional<found_sector> read(const candidate& sector, std::size_t format) const;
    void announce();

    const feed_context& context_;
    const std::vector<track_format>& formats_;
    unsigned unit_;

    data_separator separator_;
    std::optional<duration> last_pulse_;
    std::uint64_t recent_ = 0;
    std::optional<field> earlier_;
    std::optional<field> current_;

    /// Sectors wait here until a good data field has shown the format.
    std::deque<candidate> waiting_;
    std::optional<std::size_t> format_;
    /// For each format, the good IDs among those waiting.
    std::vector<unsigned> votes_;
    /// For each format, the sectors that were listed in it.
    std::vector<format_fit> fits_;
    std::uint64_t pulses_ = 0;
};

}  // namespace platter::capture::detail
