#pragma once

#include <platter/base/error.h>

#include <gmock/gmock.h>

#include <string>

namespace platter::test {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

/// The text of the input_error that `action` throws.
template <class Action>
std::string refusal(Action action) {
    try {
        action();
    } catch (const input_error& error) {
        return error.what();
    }
    return "(accepted)";
}

}  // namespace platter::test
