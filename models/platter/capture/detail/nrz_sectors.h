#pragma once

#include <platter/capture/detail/feed.h>

namespace platter::capture::detail {

/// Finds the sectors of CDC 77711078 §14.1 in the bits of one WREN data cable.
class nrz_sectors {
public:
    nrz_sectors(const feed_context& context, unsigned unit);

    void bit(duration now, bool value, bool written);
    /// READ ENABLE or WRITE ENABLE has changed.
    void end_field();
    void finish();

private:
    void on_sync(duration now, bool written);
    void on_byte(duration now);
    void announce(std::string_view state);

    const feed_context& context_;
    unsigned unit_;
    std::uint8_t sync_byte_;
    /// A data field ends at the first of these sizes at which its check is good.
    std::vector<unsigned> sizes_;

    std::uint32_t recent_ = ~0U;
    /// From its byte sync pattern; empty while hunting for one.
    bytes field_;
    unsigned bits_ = 0;
    duration field_began_{};
    bool written_ = false;
    /// Its address field has passed.
    std::optional<sector_record> sector_;
    duration address_ended_{};
};

}  // namespace platter::capture::detail
