#pragma once

#include <platter/core/fault.h>

#include <algorithm>
#include <memory>
#include <vector>

namespace platter::detail {

/// The faults that are active, oldest first. One fault may be active several times over.
template <class Value>
class active_list {
public:
    const std::vector<std::shared_ptr<Value>>& values() const { return values_; }

    void set(const std::shared_ptr<Value>& value, bool active) {
        if (active) {
            values_.push_back(value);
        } else if (const auto found = std::find(values_.begin(), values_.end(), value);
                   found != values_.end()) {
            values_.erase(found);
        }
    }

private:
    std::vector<std::shared_ptr<Value>> values_;
};

/// Makes faults that set one of a device's values. While several overlap, the newest holds.
template <class Value>
class fault_setting {
public:
    explicit fault_setting(Value sound = {}) : sound_(std::move(sound)) {}

    Value get() const { return active_.values().empty() ? sound_ : *active_.values().back(); }

    fault make(Value value) {
        return [this, held = std::make_shared<Value>(std::move(value))](bool active) {
            active_.set(held, active);
        };
    }

private:
    Value sound_;
    active_list<Value> active_;
};

}  // namespace platter::detail
