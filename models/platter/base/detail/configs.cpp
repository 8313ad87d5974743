#include <platter/base/detail/configs.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

struct shipped_config {
    std::string_view kind;
    std::string_view name;
    std::string_view text;
};

const std::initializer_list<shipped_config> all_shipped_configs = {
#include "shipped_configs.inc"
};

}  // namespace

names shipped_configs(std::string_view kind) {
    names found;
    for (const shipped_config& config : all_shipped_configs) {
        if (config.kind == kind) {
            found.push_back(config.name);
        }
    }
    return found;
}

std::unique_ptr<json_document> open_config(std::string_view kind, const std::string& name_or_path,
                                           const path& folder) {
    const std::string name = lower_case(name_or_path);
    const path file = folder / name_or_path;
    std::error_code ignored;
    const bool is_there = std::filesystem::exists(file, ignored);
    for (const shipped_config& config : all_shipped_configs) {
        const std::string file_name = fmt::format("{}.json", config.name);
        if (config.kind == kind && (name == config.name || (name == file_name && !is_there))) {
            return std::make_unique<json_document>(config.text,
                                                   fmt::format("{}/{}", kind, file_name), path{});
        }
    }
    if (name.empty() || name.find('\0') != std::string::npos ||
        (!is_there && name.find_first_of("./") == std::string::npos)) {
        throw input_error(fmt::format("{} is not a file or one of the shipped {}; {}",
                                      in_quotes(name_or_path), kind,
                                      suggest(name, shipped_configs(kind))));
    }
    return std::make_unique<json_document>(file);
}

}  // namespace platter::detail
