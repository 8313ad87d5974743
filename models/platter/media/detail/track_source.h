#pragma once

#include <platter/media/detail/track.h>

#include <string>

namespace platter::detail {

inline constexpr unsigned most_cylinders = 4096;
inline constexpr unsigned most_heads = 16;

/// Returns its argument, or throws input_error if no drive could have it.
const media::geometry& checked(const media::geometry& size);

/// What an .emu file says besides its tracks. It is kept, so that a save loses none of it.
struct emu_header {
    std::uint32_t track_bytes = 20836;
    std::uint32_t cell_rate = 10'000'000;
    /// From index to the first cell.
    arc start = 0;
    std::string command_line;
    std::string note;

    double pitch() const { return 1e9 / cell_rate; }
};

/// Anything that holds tracks: an image file, or a drive's medium.
class track_source {
public:
    track_source() = default;
    track_source(const track_source&) = delete;
    track_source& operator=(const track_source&) = delete;
    virtual ~track_source() = default;

    const media::geometry& size() const { return size_; }
    const emu_header& header() const { return header_; }
    /// What was wrong with its file, though it could be read.
    const std::vector<std::string>& warnings() const { return warnings_; }

    bool holds(const media::track_address& address) const {
        return address.cylinder < size_.cylinders && address.head < size_.heads;
    }
    std::size_t index_of(const media::track_address& address) const {
        return std::size_t{address.cylinder} * size_.heads + address.head;
    }
    std::size_t track_count() const { return std::size_t{size_.cylinders} * size_.heads; }
    media::track_address address_of(std::size_t index) const {
        return {static_cast<unsigned>(index / size_.heads),
                static_cast<unsigned>(index % size_.heads)};
    }

    /// All the cells of a track from header().start on, which may be more than one revolution.
    virtual cells cells_of(const media::track_address& address) const = 0;

    /// The track as it lies on a disk.
    virtual track lay(const media::track_address& address, arc circumference) const;

protected:
    /// Lays one revolution of `content`, whose angles count from index and so may run past it.
    static track wrap(const span& content, arc circumference);

    media::geometry size_;
    emu_header header_;
    std::vector<std::string> warnings_;
};

}  // namespace platter::detail
