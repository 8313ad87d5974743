#pragma once

#include <platter/base/detail/files.h>

#include <optional>

/// Files that hold a disk inside a format of their own, and must never be taken for its sectors.
namespace platter::detail {

/// How much of each end of a file shows what it is.
inline constexpr std::size_t container_probe_bytes = 512;

struct container {
    enum class kind : std::uint8_t { gzip, chd, other };

    kind what = kind::other;
    /// Such as "a qcow2 image".
    std::string_view name;
    /// The shell command that gets the disk out; empty if it holds none.
    std::string command;
};

/// From the first and the last container_probe_bytes of a file, with zeros for what it lacks.
std::optional<container> identify_container(const path& file, const bytes& start, const bytes& end);

/// Whether a name promises such a format. One that raw images often have, as ".vhd", does not.
bool has_container_extension(const path& file);

}  // namespace platter::detail
