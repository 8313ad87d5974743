#pragma once

#include <platter/base/detail/descriptor.h>

namespace platter::detail {

/// A file that is written beside its destination, and then takes its name. It is locked for as
/// long as it is open, which tells it from one that a killed program left.
class staged_file {
public:
    /// On failure, content() is not open.
    explicit staged_file(const std::filesystem::path& folder);
    staged_file(const staged_file&) = delete;
    staged_file& operator=(const staged_file&) = delete;
    ~staged_file();

    const descriptor& content() const { return content_; }
    bool rename_to(const std::filesystem::path& destination);

private:
    std::filesystem::path name_;
    descriptor content_;
};

/// Removes the staged files that no program is writing.
void clear_stale_files(const std::filesystem::path& folder);

/// A file in TMPDIR that has no name, and so can never be left behind. A child process inherits
/// it. On failure it is not open.
descriptor nameless_file();

}  // namespace platter::detail
