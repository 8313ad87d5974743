#include <platter/base/detail/file_ledger.h>
#include <platter/report/target_model.h>

namespace platter {

bool model_keys::has(std::string_view key) const {
    return entry_.find(key) != nullptr;
}

bool model_keys::flag(std::string_view key) const {
    return entry_.at(key).as_bool();
}

std::int64_t model_keys::number(std::string_view key, std::int64_t min, std::int64_t max) const {
    return entry_.at(key).as_integer(min, max);
}

std::string model_keys::text(std::string_view key) const {
    return entry_.at(key).as_string();
}

std::filesystem::path model_keys::file(std::string_view key) const {
    const detail::json_value& name = entry_.at(key);
    std::filesystem::path image = files_.add_image(name);
    name.blame([&] { detail::readable_size(image); });
    return image;
}

}  // namespace platter
