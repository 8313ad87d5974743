#include <platter/base/error.h>
#include <platter/hda/detail/block_faults.h>

#include <fmt/core.h>
#include <systemc>

namespace platter::detail {

void require_block_burst(std::uint32_t lba, std::size_t blocks, unsigned first_bit, unsigned bits,
                         std::size_t field_bits) {
    if (lba >= blocks) {
        throw input_error(fmt::format("block {} is past the drive's last, {}", lba, blocks - 1));
    }
    if (bits < 1 || bits > 64 || std::size_t{first_bit} + bits > field_bits) {
        throw input_error(fmt::format(
            "a burst has 1 to 64 bits, within the {} of the data and its check", field_bits));
    }
}

void warn_of_missing_block(std::uint32_t lba) {
    SC_REPORT_WARNING(
        "platter/fault",
        fmt::format("block {} is not on the medium, so its fault does nothing", lba).c_str());
}

}  // namespace platter::detail
