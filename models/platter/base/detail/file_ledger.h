#pragma once

#include <platter/base/detail/json.h>
#include <platter/base/detail/save_lock.h>

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <set>

namespace platter::detail {

/// Every file that a command reads, names or writes, so that none is lost under another's name,
/// by any path or link. Add the inputs first. All its functions throw input_error.
class file_ledger {
public:
    /// Writes the file, and returns what it could not hold.
    using saver = std::function<std::vector<std::string>(const path&)>;

    /// A file that the command reads. A shipped config's name is harmless here.
    void add_config(const path& file);
    void add_configs(const std::vector<path>& files) {
        for (const path& file : files) {
            add_config(file);
        }
    }
    /// Every file that a scenario, a system or a profile names, whether or not it will be used.
    void add_named_files(const json_value& root);

    path add_image(const json_value& name);
    /// It may be the drive's own `image`, but no other's, nor one that another run will save.
    void add_save(const json_value& name, const json_value* image, saver save);
    /// Read by a step. It must exist, unless an earlier step writes it.
    path add_input(const json_value& name);
    /// Written by a step.
    path add_output(const json_value& name);
    /// An output of the command itself, such as a waveform or a report.
    void add_log(const path& file);

    /// An image that something else has changed since it was added is saved beside that one.
    std::vector<std::string> save_images();

private:
    enum class use : std::uint8_t { config, image, save, input, output, log, named };

    struct file_state {
        /// The device and the inode.
        std::array<std::uint64_t, 2> identity{};
        /// The size, and the time of the last write.
        std::array<std::int64_t, 3> version{};

        bool operator==(const file_state& other) const {
            return identity == other.identity && version == other.version;
        }
    };

    struct entry {
        std::vector<use> uses;
        /// When it was first added; none if it did not exist.
        std::optional<file_state> state;

        bool has(use purpose) const;
    };

    struct pending_save {
        path file;
        saver save;
        std::optional<file_state> expected;
        std::optional<save_lock> lock;
    };

    static std::optional<file_state> state_of(const path& file);
    static void save_one(pending_save& image, std::vector<std::string>& losses);

    entry& entry_of(const path& file);
    /// Fails if the file has any use already but those `allowed`.
    void claim(const path& file, use purpose, std::initializer_list<use> allowed);
    void claim_to_write(const path& file, use purpose, std::initializer_list<use> allowed);

    std::deque<entry> entries_;
    std::map<path, entry*> by_name_;
    std::map<std::array<std::uint64_t, 2>, entry*> by_identity_;
    std::set<path> cleared_folders_;
    std::vector<pending_save> saves_;
};

}  // namespace platter::detail
