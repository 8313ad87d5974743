#pragma once

#include <platter/base/time.h>

#include <systemc>

namespace platter::rule_tests {

inline void run_for(duration length) {
    sc_core::sc_start(static_cast<double>(length.count()), sc_core::SC_PS);
}

/// Lets what was written reach every tap, with no time passing.
inline void run_deltas() {
    while (sc_core::sc_pending_activity_at_current_time()) {
        sc_core::sc_start(sc_core::SC_ZERO_TIME);
    }
}

}  // namespace platter::rule_tests
