#include <platter/media/detail/image_files.h>
#include <platter/system/detail/file_ledger.h>

#include <algorithm>
#include <array>

namespace platter::detail {

void file_ledger::claim(const path& file, use purpose, std::initializer_list<use> allowed) {
    constexpr std::array<const char*, 6> roles{"a scenario, a capture or a config",
                                               "a drive's image",
                                               "where a drive is saved",
                                               "a file that a step reads",
                                               "a file that a step writes",
                                               "the waveform or a report"};
    if (std::error_code ignored; std::filesystem::is_other(file, ignored)) {
        return;
    }
    std::vector<use>& uses = uses_[resolved(file)];
    for (const use earlier : uses) {
        if (std::find(allowed.begin(), allowed.end(), earlier) == allowed.end()) {
            fail_file(file, std::string("this is ") + roles[static_cast<int>(earlier)] +
                                " too; name another file");
        }
    }
    if (std::find(uses.begin(), uses.end(), purpose) == uses.end()) {
        uses.push_back(purpose);
    }
}

void file_ledger::add_config(const path& file) {
    if (std::error_code ignored; std::filesystem::exists(file, ignored)) {
        claim(file, use::config, {use::config});
    }
}

path file_ledger::add_image(const json_value& name) {
    path file = name.as_path();
    name.blame([&] { claim(file, use::image, {use::image, use::config}); });
    return file;
}

void file_ledger::add_save(const json_value& name, const json_value* image, saver save) {
    const path file = name.as_path();
    const bool own_image = image != nullptr && resolved(image->as_path()) == resolved(file);
    name.blame([&] {
        kind_to_save(file);
        require_writable(file);
        own_image ? claim(file, use::save, {use::image}) : claim(file, use::save, {});
    });
    saves_.emplace_back(file, std::move(save));
}

path file_ledger::add_input(const json_value& name) {
    path file = name.as_path();
    name.blame([&] {
        claim(file, use::input, {use::config, use::image, use::save, use::input, use::output});
        const std::vector<use>& uses = uses_[resolved(file)];
        if (std::find(uses.begin(), uses.end(), use::output) == uses.end()) {
            readable_size(file);
        }
    });
    return file;
}

path file_ledger::add_output(const json_value& name) {
    path file = name.as_path();
    name.blame([&] {
        require_writable(file);
        claim(file, use::output, {use::input, use::output});
    });
    return file;
}

void file_ledger::add_log(const path& file) {
    require_writable(file);
    // A waveform is written in place, so even another hard link to it would suffer.
    const auto twin = std::find_if(uses_.begin(), uses_.end(), [&](const auto& entry) {
        std::error_code ignored;
        return std::filesystem::equivalent(entry.first, file, ignored);
    });
    claim(twin == uses_.end() ? file : twin->first, use::log, {});
}

std::vector<std::string> file_ledger::save_images() const {
    std::vector<std::string> losses;
    std::string errors;
    for (const auto& [file, save] : saves_) {
        try {
            for (const std::string& loss : save(file)) {
                losses.push_back(printable(file.string()) + ": " + loss);
            }
        } catch (const input_error& error) {
            errors += (errors.empty() ? "" : "\n") + std::string(error.what());
        }
    }
    if (!errors.empty()) {
        throw input_error(errors);
    }
    return losses;
}

}  // namespace platter::detail
