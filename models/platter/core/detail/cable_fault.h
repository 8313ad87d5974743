#pragma once

#include <platter/core/detail/cable.h>
#include <platter/core/fault.h>
#include <platter/core/line_fault.h>

namespace platter::detail {

/// `lines` is null for a link at tlm. Throws input_error for that, and for an unknown line.
fault make_cable_fault(cable* lines, const line_fault& spec);

/// Makes faults that set one of a device's values. While several overlap, the newest holds.
template <class Value>
class fault_setting {
public:
    explicit fault_setting(Value sound = {}) : sound_(sound) {}

    Value get() const { return active_.empty() ? sound_ : *active_.back(); }
    void set(const std::shared_ptr<Value>& value, bool active) {
        active ? active_.push_back(value) : active_.remove(value);
    }

    fault make(Value value) {
        return [this, held = std::make_shared<Value>(value)](bool active) { set(held, active); };
    }

private:
    Value sound_;
    std::list<std::shared_ptr<Value>> active_;
};

}  // namespace platter::detail
