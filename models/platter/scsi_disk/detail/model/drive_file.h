#pragma once

#include <platter/base/detail/json.h>
#include <platter/scsi_disk/detail/model/drive_data.h>

/// Reads the files of docs/drives.md. All of it throws input_error.
namespace platter::scsi_disk::detail {

using platter::detail::json_value;

/// A drive's file, and behind it those that it is `like`.
class drive_file {
public:
    drive_file(const std::string& name_or_path, const std::filesystem::path& folder);

    const json_value& own() const { return layers_.front()->root(); }
    /// From the first file that has the key.
    const json_value* find(std::string_view key) const;
    const json_value& at(std::string_view key) const;
    /// Whether the first key comes from a file before the second's.
    bool overrides(std::string_view key, std::string_view other) const;

    /// Where each would be, had it not been a shipped one.
    const std::vector<std::filesystem::path>& paths() const { return paths_; }

private:
    std::vector<std::filesystem::path> paths_;
    std::vector<std::unique_ptr<platter::detail::json_document>> layers_;
};

const platter::detail::names& shipped_models();

// drive_mechanics.cpp
void read_mechanics(const drive_file& file, drive_data& data);
// drive_firmware.cpp
void read_firmware(const drive_file& file, drive_data& data);
// drive_interface.cpp
void read_interface(const drive_file& file, drive_data& data);

}  // namespace platter::scsi_disk::detail
