#pragma once

#include <platter/base/error.h>

#include <string>

namespace platter::detail {

/// Runs each action even if an earlier one failed, so that one full disk loses no other file.
class output_writer {
public:
    template <class Action>
    void attempt(Action action) {
        try {
            action();
        } catch (const input_error& error) {
            add(error);
        }
    }

    void add(const input_error& error) {
        errors_ += (errors_.empty() ? "" : "\n") + std::string(error.what());
    }

    void throw_errors() const {
        if (!errors_.empty()) {
            throw input_error(errors_);
        }
    }

private:
    std::string errors_;
};

}  // namespace platter::detail
