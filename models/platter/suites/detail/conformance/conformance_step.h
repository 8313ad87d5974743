#pragma once

#include <platter/suites/detail/step.h>
#include <platter/suites/detail/suite_context.h>

namespace platter::detail {

/// Tries every requirement on LUN 0 of a target, as the top-level step of this number.
std::unique_ptr<step> make_conformance_step(std::size_t number, suite_context& context, host& from,
                                            device_under_test& to);

}  // namespace platter::detail
