#pragma once

#include <platter/media/detail/image_content.h>

#include <array>
#include <filesystem>
#include <memory>
#include <unordered_map>

namespace platter::scsi_disk::detail {

/// A drive's bytes. Only what is written takes memory; the rest comes from an image, or is zero.
class sparse_store {
public:
    /// Throws input_error if the image cannot be read, or is longer than `capacity`.
    void open(const std::filesystem::path& image, std::uint64_t capacity);
    void erase();

    /// Returns false if the image can no longer be read.
    bool read(std::uint64_t address, std::uint8_t* data, std::size_t count) const;
    bool write(std::uint64_t address, const std::uint8_t* data, std::size_t count);

    void save(const std::filesystem::path& file, std::uint64_t capacity) const;

private:
    static constexpr std::size_t chunk_bytes = 512;
    using chunk = std::array<std::uint8_t, chunk_bytes>;

    bool read_image(std::uint64_t address, std::uint8_t* data, std::size_t count) const;

    std::filesystem::path image_name_;
    std::shared_ptr<const platter::detail::image_content> image_;
    /// The part of it that was read last. It grows for as long as the reads follow on.
    mutable bytes window_;
    mutable std::uint64_t window_start_ = 0;
    mutable std::size_t window_bytes_ = 0;
    std::uint64_t image_bytes_ = 0;
    std::unordered_map<std::uint64_t, chunk> written_;
};

}  // namespace platter::scsi_disk::detail
