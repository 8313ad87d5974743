#pragma once

#include <platter/scsi/logical_unit.h>

#include <filesystem>
#include <functional>
#include <memory>

namespace platter {

namespace detail {
class file_ledger;
class json_value;
}  // namespace detail

/// The keys of one entry of a system's `targets`. Each function throws input_error, which names the
/// file, the line and the key.
class model_keys {
public:
    model_keys(const detail::json_value& entry, detail::file_ledger& files)
        : entry_(entry), files_(files) {}

    bool has(std::string_view key) const;
    bool flag(std::string_view key) const;
    std::int64_t number(std::string_view key, std::int64_t min, std::int64_t max) const;
    std::string text(std::string_view key) const;
    /// A file that can be read, relative to the system's own. No output may overwrite it.
    std::filesystem::path file(std::string_view key) const;

private:
    const detail::json_value& entry_;
    detail::file_ledger& files_;
};

/// A SCSI device of your own, which a system may then name as a target's `model`.
struct target_model {
    std::string name;
    /// The system sets `id`, `link` and `check_parity`.
    scsi::target_options options{};
    /// Those that its entry may have, beside `model`, `id` and `parity`.
    std::vector<std::string> keys{};
    /// For the steps `read` and `write`.
    unsigned block_bytes = 512;
    /// Makes LUN 0, during elaboration. It may throw input_error.
    std::function<std::unique_ptr<scsi::logical_unit>(const model_keys&,
                                                      const scsi::target_options&)>
        make_unit{};
};

/// Define it in a program that links platter::runner, to give the `platter` command your models.
std::vector<target_model> user_models();

}  // namespace platter
