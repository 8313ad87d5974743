#pragma once

#include <platter/base/detail/files.h>

#include <memory>

namespace platter::capture::detail {

using namespace platter::detail;

/// The text of a VCD, a part at a time.
class byte_source {
public:
    virtual ~byte_source() = default;

    /// Returns 0 at the end. Throws input_error, with the cause alone.
    virtual std::size_t read(char* into, std::size_t most) = 0;
};

/// Opens a VCD, plain or gzipped, or converts an FST or a sigrok session as it is read. The kind
/// is told from the content. Throws input_error.
std::unique_ptr<byte_source> open_capture(const path& file);

}  // namespace platter::capture::detail
