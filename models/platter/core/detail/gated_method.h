#pragma once

#include <systemc>

#include <utility>

namespace platter::detail {

/// A method that runs on its static sensitivity only while its gate is open. That costs the kernel
/// a quarter of what a next_trigger() for each edge does.
class gated_method {
public:
    /// Takes the method that has just been declared, and shuts its gate.
    void adopt_last() {
        process_ = sc_core::sc_get_current_process_handle();
        process_.disable();
    }

    /// A method that is already due in this delta cycle may still run.
    void set_open(bool open) {
        if (std::exchange(open_, open) != open) {
            open ? process_.enable() : process_.disable();
        }
    }

private:
    sc_core::sc_process_handle process_;
    bool open_ = false;
};

}  // namespace platter::detail
