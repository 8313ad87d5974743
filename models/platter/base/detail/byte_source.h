#pragma once

#include <platter/base/detail/files.h>
#include <platter/base/error.h>

#include <memory>
#include <vector>

namespace platter::detail {

/// Compressed data ends too soon. All that came before it was good.
class cut_short_error : public input_error {
public:
    using input_error::input_error;
};

/// The content of a file, a part at a time.
class byte_source {
public:
    virtual ~byte_source() = default;

    /// Returns 0 at the end. Throws input_error, with the cause alone.
    virtual std::size_t read(char* into, std::size_t most) = 0;
};

/// Takes a pipe too. Throws input_error.
std::unique_ptr<byte_source> open_plain_or_gzipped(const path& file);

/// The standard output of a `command` that converts `file`, run with no shell. Give it an absolute
/// path, which cannot be taken for an option. Throws input_error that names the Debian `package`.
/// A failure is a cut_short_error if the command's complaint has the words `when_cut`.
std::unique_ptr<byte_source> open_converter(const path& file, std::vector<std::string> command,
                                            std::string_view package,
                                            std::string_view when_cut = {});

}  // namespace platter::detail
