#include <platter/base/error.h>
#include <platter/media/detail/track_source.h>

#include <fmt/core.h>

namespace platter::detail {

const media::geometry& checked(const media::geometry& size) {
    const auto require = [](std::string_view what, unsigned value, unsigned min, unsigned max) {
        if (value < min || value > max) {
            throw input_error(fmt::format("a drive cannot have {} {}; it must be from {} to {}",
                                          value, what, min, max));
        }
    };
    require("cylinders", size.cylinders, 1, most_cylinders);
    require("heads", size.heads, 1, most_heads);
    require("rpm", size.rpm, 1000, 20'000);
    return size;
}

track track_source::lay(const media::track_address& address, arc circumference) const {
    const arc start = header_.start % circumference;
    cell_run run{cells_of(address), static_cast<double>(start), header_.pitch(), 0};
    return wrap({start, start + circumference, std::move(run)}, circumference);
}

track track_source::wrap(const span& content, arc circumference) {
    track laid;
    laid.write(content.slice(content.begin, circumference));
    span rest = content.slice(circumference, content.end);
    rest.begin -= circumference;
    rest.end -= circumference;
    if (auto* run = std::get_if<cell_run>(&rest.content)) {
        run->origin -= static_cast<double>(circumference);
    } else {
        for (std::int32_t& position : std::get<flux_run>(rest.content)) {
            position -= static_cast<std::int32_t>(circumference);
        }
    }
    laid.write(std::move(rest));
    return laid;
}

}  // namespace platter::detail
