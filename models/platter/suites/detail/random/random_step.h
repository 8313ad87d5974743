#pragma once

#include <platter/suites/detail/step.h>
#include <platter/suites/detail/suite_context.h>

namespace platter::detail {

std::unique_ptr<step> read_random_step(const step_source& source, suite_context& context);

}  // namespace platter::detail
