#pragma once

#include <platter/system/detail/testbed/target.h>

namespace platter::detail {

std::unique_ptr<target> make_shugart_target(const json_value& spec, const target_context& context);

}  // namespace platter::detail
