#include <platter/base/detail/whole_number.h>
#include <platter/media/detail/mfm_util_options.h>

#include <fmt/core.h>

#include <sstream>

namespace platter::detail {
namespace {

/// The initial value, the polynomial, the width and the longest burst to correct.
std::string check_option(const crc& check, unsigned correctable_bits) {
    const std::size_t width = 8 * check.check_bytes();
    return fmt::format("{:#x},{:#x},{},{}", (std::uint64_t{1} << width) - 1, check.polynomial(),
                       width, correctable_bits);
}

bool contradicts(const std::string& options, const track_format& format) {
    std::istringstream words(options);
    for (std::string option, value; words >> value; option = value) {
        const std::string_view rest = std::string_view(value).substr(value.find(',') + 1);
        if ((option == "--sector_length" && parse_whole_number(value) != format.sector_bytes) ||
            (option == "--data_crc" && parse_whole_number(rest.substr(0, rest.find(','))) !=
                                           format.data_check.polynomial())) {
            return true;
        }
    }
    return false;
}

}  // namespace

std::string mfm_util_options(const track_source& tracks, const track_format* format) {
    const std::string& loaded = tracks.header().command_line;
    if (format == nullptr || (!loaded.empty() && !contradicts(loaded, *format))) {
        return loaded;
    }
    return fmt::format(
        "{}--sectors {},{} --heads {} --cylinders {} --header_crc {} --data_crc {} "
        "--sector_length {}",
        format->mfm_util_name.empty() ? "" : "--format " + format->mfm_util_name + " ",
        format->sectors, format->first_sector, tracks.size().heads, tracks.size().cylinders,
        check_option(format->id_check, 0),
        check_option(format->data_check, format->correctable_bits), format->sector_bytes);
}

}  // namespace platter::detail
