#pragma once

#include <platter/base/detail/files.h>
#include <platter/media/detail/track_format.h>
#include <platter/media/detail/track_source.h>

#include <memory>

namespace platter::detail {

inline constexpr std::string_view track_image_magic{"\xeeMFM\r\n\x1a\0", 8};
inline constexpr char tran_kind_byte = 1;
inline constexpr char emu_kind_byte = 2;
inline constexpr std::uint32_t track_header_bytes = 12;
inline constexpr std::uint32_t longest_emu_track = 1 << 18;
inline constexpr std::uint32_t end_of_tracks = 0xffff'ffff;

/// Reads the parts that .emu and .tran files share. Every error names the file and the offset.
class image_reader {
public:
    /// Reads the file, and checks it up to its version.
    image_reader(const path& file, char kind_byte);

    std::size_t offset() const { return offset_; }
    std::size_t remaining() const { return data_.size() - offset_; }
    const std::uint8_t* at(std::size_t offset) const { return data_.data() + offset; }

    std::uint32_t word(std::string_view what);
    std::uint32_t word(std::string_view what, std::uint32_t min, std::uint32_t max);
    void skip(std::size_t count, std::string_view what);

    media::geometry read_geometry();
    /// Those of the two strings and the start time that the version has.
    void read_labels(emu_header& header);
    /// Goes to the offset that the header gives at byte 12.
    void seek_first_track();
    void require_end() const;

    /// "<file>: offset <offset>: <cause>"
    std::string describe(std::size_t offset, std::string_view cause) const;
    [[noreturn]] void fail(std::size_t offset, std::string_view cause) const;

private:
    std::string text(std::string_view what);

    path file_;
    bytes data_;
    std::size_t offset_ = 0;
    std::uint32_t version_ = 0;
    std::uint32_t first_track_ = 0;
};

std::unique_ptr<track_source> open_emu(const path& file);
/// The best of `formats` merges the reads of a track that was read more than once.
std::unique_ptr<track_source> open_tran(const path& file, std::vector<track_format> formats);

}  // namespace platter::detail
