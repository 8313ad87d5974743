#include <platter/system/detail/steps/fault_keys.h>

#include <fmt/format.h>

#include <algorithm>

namespace platter::detail {

std::pair<std::size_t, std::size_t> read_fault_kind(const json_value& spec,
                                                    const std::vector<names>& lists) {
    names all;
    for (const names& list : lists) {
        all.insert(all.end(), list.begin(), list.end());
    }
    std::size_t place = spec.at("kind").as_choice(all);
    std::size_t list = 0;
    while (place >= lists[list].size()) {
        place -= lists[list++].size();
    }
    return {list, place};
}

void allow_fault_keys(const json_value& spec, names own) {
    own.insert(own.end(), {"kind", "at_command", "at_block", "after", "lasts"});
    spec.allow_keys(own);
}

fault_schedule read_fault_schedule(const json_value& spec, unsigned lun) {
    constexpr unsigned most = 0xffff'ffff;
    constexpr duration longest = 24h;
    fault_schedule when;
    if (const json_value* count = spec.find("at_command")) {
        when.at_command = count->as_unsigned(1, most);
    }
    if (const json_value* block = spec.find("at_block")) {
        when.at_block = {lun, block->as_unsigned(0, most)};
    }
    if (const json_value* time = spec.find("after")) {
        when.after = time->as_duration(0ns, longest);
    }
    if (const json_value* time = spec.find("lasts")) {
        when.lasts = time->as_duration(1ns, longest);
    }
    if (const json_value* count = spec.find("reads")) {
        const std::string kind = lower_case(spec.at("kind").as_string());
        when.reads = {{lun, spec.at("lba").as_unsigned(0, most)},
                      count->as_unsigned(1, most),
                      kind == "damaged_id" || kind == "missing_id_mark" || kind == "missing_id"};
    }
    return when;
}

std::string scope_of_line(const json_value& spec) {
    const json_value* line = spec.find("line");
    return line != nullptr ? line->as_string().substr(0, line->as_string().find('.')) : "";
}

line_fault read_line_fault(const json_value& spec, const names& scopes) {
    line_fault broken;
    broken.what = static_cast<line_fault::kind>(spec.at("kind").as_choice(line_fault_kinds()));
    if (broken.what == line_fault::kind::delayed) {
        allow_fault_keys(spec, {"line", "delay"});
        broken.delay = spec.at("delay").as_duration(1ns, 1ms);
    } else {
        allow_fault_keys(spec, {"line"});
    }
    if (broken.what == line_fault::kind::glitch && spec.find("lasts") == nullptr) {
        spec.fail("a glitch needs \"lasts\", its width");
    }
    const std::string& name = spec.at("line").as_string();
    const std::string scope = scope_of_line(spec);
    if (std::find(scopes.begin(), scopes.end(), scope) == scopes.end() || scope == name) {
        spec.at("line").fail(fmt::format(
            "{} is not a line; write its scope in the waveform ({}), a dot and its name, such as "
            "\"scsi.ack_n\"",
            in_quotes(name), fmt::join(scopes, " or ")));
    }
    broken.line = name.substr(scope.size() + 1);
    return broken;
}

}  // namespace platter::detail
