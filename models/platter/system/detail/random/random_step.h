#pragma once

#include <platter/system/detail/step.h>

namespace platter::detail {

std::unique_ptr<step> read_random_step(const step_source& source, step_context& context);

}  // namespace platter::detail
