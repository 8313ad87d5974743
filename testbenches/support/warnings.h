#pragma once

#include <string>

namespace platter::test {

/// From now on, a SystemC warning in this process fails the test.
void fail_on_warnings();

/// Lets the test have warnings of this message type. They are counted, and not printed.
void expect_warnings(const std::string& type);

}  // namespace platter::test
