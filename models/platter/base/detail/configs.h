#pragma once

#include <platter/base/detail/json.h>

#include <memory>

namespace platter::detail {

/// The names of the configs in one folder of configs/, such as "drives".
names shipped_configs(std::string_view kind);

/// Opens a shipped config by its name, or else a file relative to `folder`. Throws input_error.
std::unique_ptr<json_document> open_config(std::string_view kind, const std::string& name_or_path,
                                           const path& folder = {});

}  // namespace platter::detail
