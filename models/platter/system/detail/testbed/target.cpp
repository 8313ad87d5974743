#include <platter/base/detail/byte_order.h>
#include <platter/scsi_disk/detail/model/drive_file.h>
#include <platter/system/detail/testbed/disk_target.h>
#include <platter/system/detail/testbed/shugart_target.h>
#include <platter/system/detail/testbed/target.h>
#include <platter/system/detail/testbed/wren_target.h>

#include <fmt/core.h>

namespace platter::detail {

std::unique_ptr<target> make_target(const json_value& spec, const target_context& context) {
    using factory = std::unique_ptr<target> (*)(const json_value&, const target_context&);
    std::vector<std::pair<std::string_view, factory>> kinds{{"shugart-1610-3", make_shugart_target},
                                                            {"wren-controller", make_wren_target}};
    for (const std::string_view name : scsi_disk::detail::shipped_models()) {
        kinds.emplace_back(name, make_disk_target);
    }
    names models;
    for (const auto& kind : kinds) {
        models.push_back(kind.first);
    }
    if (spec.find("model") == nullptr) {
        // The keys depend on the model, but this one's misspelling can be named without it.
        for (const json_value* key : spec.members()) {
            if (const std::string hint = suggest(key->key(), {"model"}); hint.back() == '?') {
                key->fail(fmt::format("unknown key {}; {}", in_quotes(key->key()), hint));
            }
        }
    }
    if (is_drive_file(spec.at("model").as_string())) {
        return make_disk_target(spec, context);
    }
    return kinds[spec.at("model").as_choice(models)].second(spec, context);
}

scsi::command target::six_byte_command(std::uint8_t opcode, unsigned lun, std::uint32_t lba,
                                       unsigned count, std::uint8_t control) const {
    bytes cdb{opcode};
    append_big_endian(cdb, lun << 21 | lba, 3);
    append_big_endian(cdb, count, 1);
    cdb.push_back(control);
    return {id(), cdb, {}, lun};
}

std::string target_context::name(const std::string& part) const {
    return fmt::format("target{}{}{}", id, part.empty() ? "" : "_", part);
}

cable_options target_context::drive_cables(const json_value& spec) const {
    const level own = read_level(spec.find("cable_level"), bus_link);
    return read_cable(spec, rtl != nullptr ? level::pins : forced_link.value_or(own), 100ns);
}

cable_options read_cable(const json_value& owner, level link, duration longest_delay) {
    constexpr unsigned longest_skew_ns = 50;
    const json_value* spec = owner.find("cable");
    if (spec == nullptr) {
        return {link};
    }
    spec->allow_keys({"delay_ns", "skew_ns"});
    return {link,
            spec->unsigned_or("delay_ns", 0, 0, static_cast<unsigned>(longest_delay / 1ns)) * 1ns,
            spec->unsigned_or("skew_ns", 0, 0, longest_skew_ns) * 1ns};
}

level read_level(const json_value* spec, level fallback) {
    return spec != nullptr ? static_cast<level>(spec->as_choice({"pins", "tlm"})) : fallback;
}

}  // namespace platter::detail
