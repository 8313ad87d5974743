#pragma once

#include <cerrno>
#include <string>
#include <system_error>

namespace platter::detail {

/// Why a system call failed, such as "No space left on device".
inline std::string system_message(int number = errno) {
    return std::generic_category().message(number);
}

}  // namespace platter::detail
