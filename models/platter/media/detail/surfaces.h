#pragma once

#include <platter/media/detail/flaw.h>
#include <platter/media/detail/flaw_map.h>
#include <platter/media/detail/track_source.h>

#include <memory>
#include <unordered_map>

namespace platter::detail {

/// The tracks of a drive. Only those written take memory; the rest come from the image on demand.
class surfaces : public track_source {
public:
    /// With no image, every track is blank.
    surfaces(const media::geometry& size, std::unique_ptr<track_source> image);

    arc circumference() const { return circumference_; }

    /// As a head reads it. The reference holds until the next call of any member.
    const track& read(const media::track_address& address);
    void write(const media::track_address& address, span written);

    /// The track without its flaws.
    track recorded(const media::track_address& address) const;

    /// Returns a number for remove_flaw.
    std::size_t add_flaw(const flaw& spot);
    void remove_flaw(std::size_t number);

    cells cells_of(const media::track_address& address) const override;
    track lay(const media::track_address& address, arc circumference) const override;

private:
    bool is_flawed(const media::track_address& address) const;

    arc circumference_;
    std::unique_ptr<track_source> image_;
    std::unordered_map<std::size_t, track> written_;
    flaw_map<flaw> flaws_;
    std::optional<media::track_address> cached_address_;
    track cached_;
};

}  // namespace platter::detail
