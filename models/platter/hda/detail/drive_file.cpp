#include <platter/hda/detail/drive_file.h>

namespace platter::detail {

time_range parse_time_range(const json_value& range, duration least, duration most) {
    range.allow_keys({"min", "typical", "max"});
    const duration min = range.at("min").as_duration(least, most);
    const duration typical = range.at("typical").as_duration(min, most);
    return {min, typical, range.at("max").as_duration(typical, most)};
}

hda::seek_times parse_seek_times(const json_value& seek) {
    constexpr duration slowest = 10s;
    seek.allow_keys({"one_track", "average", "maximum", "settle"});
    hda::seek_times times;
    times.one_track = seek.at("one_track").as_duration(1ms, slowest);
    times.settle = seek.at("settle").as_duration(0ns, times.one_track - 1us);
    if (seek.find("average") != nullptr || seek.find("maximum") != nullptr) {
        times.average = seek.at("average").as_duration(times.one_track, slowest);
        times.maximum = seek.at("maximum").as_duration(*times.average, slowest);
    }
    return times;
}

}  // namespace platter::detail
