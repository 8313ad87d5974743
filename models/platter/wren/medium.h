#pragma once

#include <platter/wren/faults.h>
#include <platter/wren/format.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace platter::wren {

namespace detail {
class bit_surfaces;
}

/// The disks of a drive: 80,640 bit cells on every track, their write splices, and the factory's
/// defect log. Its functions throw input_error.
class medium {
public:
    /// Never written to, but for the defect log.
    static medium blank(const geometry& size, const sector_format& format = {});
    /// Formatted, with zeros in every sector.
    static medium formatted(const geometry& size, const sector_format& format = {},
                            unsigned interleave = 1);
    /// From a raw image, which is read now and never written to.
    static medium load(const std::filesystem::path& image, const geometry& size,
                       const sector_format& format = {}, unsigned interleave = 1);

    medium(medium&& other) noexcept;
    medium& operator=(medium&& other) noexcept;
    ~medium();

    const geometry& size() const;
    const sector_format& format() const;

    /// Spoils the spot and enters it in the log. It must keep the limits of CDC 77711078 §8.1.
    void add_factory_defect(const defect& spot);
    /// So many more, of 1 to 11 bits, at places that follow from the seed.
    void add_factory_defects(unsigned count, std::uint64_t seed);

    /// Writes a raw image, whole or not at all. Returns what the file could not hold.
    std::vector<std::string> save(const std::filesystem::path& file) const;

    detail::bit_surfaces& internals() { return *surfaces_; }

private:
    explicit medium(std::unique_ptr<detail::bit_surfaces> tracks);

    std::unique_ptr<detail::bit_surfaces> surfaces_;
};

}  // namespace platter::wren
