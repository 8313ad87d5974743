#include <platter/report/detail/description/reader.h>

namespace platter::detail {

cable_options read_cable(const json_value& owner, level link, duration longest_delay,
                         duration longest_skew) {
    const json_value* spec = owner.find("cable");
    if (spec == nullptr) {
        return {link};
    }
    spec->allow_keys({"delay_ns", "skew_ns"});
    return {link,
            spec->unsigned_or("delay_ns", 0, 0, static_cast<unsigned>(longest_delay / 1ns)) * 1ns,
            spec->unsigned_or("skew_ns", 0, 0, static_cast<unsigned>(longest_skew / 1ns)) * 1ns};
}

level read_level(const json_value* spec, level fallback) {
    return spec != nullptr ? static_cast<level>(spec->as_choice({"pins", "tlm"})) : fallback;
}

medium_entry read_medium(const json_value& spec) {
    return {spec.bool_or("formatted", true), spec.find("image"), spec.find("save")};
}

void refuse_images(const json_value& spec) {
    for (const std::string_view key : {"image", "save"}) {
        if (const json_value* file = spec.find(key)) {
            file->fail("RTL takes this drive's place, and we cannot reach what it stores");
        }
    }
}

}  // namespace platter::detail
