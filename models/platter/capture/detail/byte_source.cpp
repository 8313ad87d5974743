#include <platter/capture/detail/byte_source.h>

#include <fstream>

namespace platter::capture::detail {

std::unique_ptr<byte_source> open_capture(const path& file) {
    using namespace std::string_view_literals;
    // A pipe cannot be looked at twice, and so must carry a VCD.
    if (std::error_code ignored; !std::filesystem::is_other(file, ignored)) {
        readable_size(file);
        const std::string whole = std::filesystem::absolute(file);
        std::string magic(9, '\0');
        std::ifstream(file, std::ios::binary).read(magic.data(), 9);
        if (magic.rfind("PK\3\4", 0) == 0) {
            return open_converter(file, {"sigrok-cli", "-O", "vcd", "-i", whole}, "sigrok-cli");
        }
        // An FST starts with a header block of 329 bytes, or with a wrapper around the whole.
        if (magic == "\0\0\0\0\0\0\0\1\x49"sv || magic.rfind("\xfe\0\0"sv, 0) == 0) {
            return open_converter(file, {"fst2vcd", "-f", whole}, "gtkwave");
        }
    }
    return open_plain_or_gzipped(file);
}

}  // namespace platter::capture::detail
