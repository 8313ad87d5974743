#pragma once

#include <platter/base/detail/descriptor.h>

namespace platter::detail {

/// Reserves the name of an image that a run will save, against every other run on this machine.
/// The lock is on the folder, since a save replaces the file; so it leaves nothing behind.
class save_lock {
public:
    /// Throws input_error if another run has the name.
    explicit save_lock(const std::filesystem::path& file);

private:
    descriptor folder_;
};

}  // namespace platter::detail
