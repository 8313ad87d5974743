#pragma once

#include <filesystem>
#include <memory>
#include <string>

namespace platter::scsi_disk {

namespace detail {
struct drive_data;
}

/// A kind of embedded drive, as a file in configs/drives/ describes it.
class drive_model {
public:
    explicit drive_model(std::shared_ptr<const detail::drive_data> data) : data_(std::move(data)) {}

    const std::string& name() const;
    const detail::drive_data& internals() const { return *data_; }

private:
    std::shared_ptr<const detail::drive_data> data_;
};

/// Takes a shipped name, such as "wren-iv", or a file relative to `folder`. Throws input_error.
drive_model load_drive(const std::string& name_or_path, const std::filesystem::path& folder = {});

}  // namespace platter::scsi_disk
