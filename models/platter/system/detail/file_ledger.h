#pragma once

#include <platter/base/detail/json.h>

#include <functional>
#include <map>

namespace platter::detail {

/// Every file that a run reads or writes, so that none is lost under another's name.
/// All its functions throw input_error.
class file_ledger {
public:
    /// Writes the file, and returns what it could not hold.
    using saver = std::function<std::vector<std::string>(const path&)>;

    /// A scenario, a system, a drive or a format. A shipped one's name is harmless here.
    void add_config(const path& file);
    void add_configs(const std::vector<path>& files) {
        for (const path& file : files) {
            add_config(file);
        }
    }
    path add_image(const json_value& name);
    /// It may be the drive's own `image`, but no other's.
    void add_save(const json_value& name, const json_value* image, saver save);
    /// Read by a step. It must exist, unless an earlier step writes it.
    path add_input(const json_value& name);
    /// Written by a step.
    path add_output(const json_value& name);
    /// A waveform or a report.
    void add_log(const path& file);

    std::vector<std::string> save_images() const;

private:
    enum class use : std::uint8_t { config, image, save, input, output, log };

    /// Fails if the file has any use already but those `allowed`.
    void claim(const path& file, use purpose, std::initializer_list<use> allowed);

    std::map<path, std::vector<use>> uses_;
    std::vector<std::pair<path, saver>> saves_;
};

}  // namespace platter::detail
