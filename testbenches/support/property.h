#pragma once

#include <rapidcheck.h>

namespace platter::test {

/// Within a property: evenly from 0 up to `limit`, whatever the size of the case.
inline int any_below(int limit) {
    return *rc::gen::resize(100, rc::gen::inRange(0, limit));
}

template <class Value>
Value any_of(const std::vector<Value>& values) {
    return values[any_below(static_cast<int>(values.size()))];
}

/// Checks a property whose cases are slow, on just so many of them and without shrinking.
template <class Property>
bool holds_for(int cases, Property property) {
    rc::detail::TestParams params = rc::detail::configuration().testParams;
    params.maxSuccess = cases;
    params.disableShrinking = true;
    const rc::detail::TestResult result =
        rc::detail::checkTestable(property, rc::detail::TestMetadata{}, params);
    rc::detail::printResultMessage(result, std::cerr);
    return result.is<rc::detail::SuccessResult>();
}

}  // namespace platter::test
