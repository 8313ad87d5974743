#pragma once

#include <platter/capture/detail/capture_header.h>
#include <platter/capture/detail/token_reader.h>

namespace platter::capture::detail {

struct vcd_declarations {
    capture_header header;
    /// One unit of time, if the file says.
    std::optional<std::uint64_t> timescale_fs;
    /// The body's first word, if there was no `$enddefinitions`.
    std::string pending;
};

vcd_declarations read_declarations(token_reader& tokens);

}  // namespace platter::capture::detail
