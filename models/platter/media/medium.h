#pragma once

#include <platter/media/geometry.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace platter::detail {
class surfaces;
}

namespace platter::media {

/// The disks of a drive: flux by angle, on every track. Its functions throw input_error.
class medium {
public:
    /// Never written to.
    static medium blank(const geometry& size, const sector_layout& layout = {});
    /// Formatted, with zeros in every sector.
    static medium formatted(const geometry& size, const sector_layout& layout = {});
    /// From a raw, .emu or .tran image, plain, gzipped or in a CHD. It is never written to.
    static medium load(const std::filesystem::path& image, const geometry& size,
                       const sector_layout& layout = {});

    medium(medium&& other) noexcept;
    medium& operator=(medium&& other) noexcept;
    ~medium();

    const geometry& size() const;
    const sector_layout& layout() const { return layout_; }

    /// What was wrong with the image, though it could be read.
    const std::vector<std::string>& warnings() const;

    /// Writes .emu, or else a raw image, whole or not at all. Returns what the file could not hold.
    std::vector<std::string> save(const std::filesystem::path& file) const;

    platter::detail::surfaces& internals() { return *surfaces_; }

private:
    medium(std::unique_ptr<platter::detail::surfaces> tracks, sector_layout layout);

    std::unique_ptr<platter::detail::surfaces> surfaces_;
    sector_layout layout_;
};

}  // namespace platter::media
