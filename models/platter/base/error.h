#pragma once

#include <stdexcept>

namespace platter {

/// A file or an argument cannot be used. The text names the file, the place and the cause.
class input_error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace platter
