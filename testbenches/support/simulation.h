#pragma once

#include <platter/core/conditions.h>
#include <platter/core/detail/kernel.h>

#include <gtest/gtest.h>

#include <functional>
#include <vector>

/// What a test needs to take part in a simulation.
namespace platter::test {

/// Starts the simulation, with `body` in a thread, and stops it when that returns. The test fails
/// if it has not by `limit`.
void simulate(std::function<void()> body, duration limit = 10min);

/// Names the instances of a test that runs at each level.
std::string level_name(const testing::TestParamInfo<level>& chosen);

inline duration now() {
    return detail::kernel_clock().now();
}

inline void pause_for(duration length) {
    detail::kernel_clock().sleep(length);
}

/// Every change of one line or group of lines.
template <class Value>
class edge_log : public sc_core::sc_module {
public:
    struct edge {
        duration time;
        Value value;
    };

    /// Takes a signal, or a port of any module.
    template <class Source>
    explicit edge_log(Source& source,
                      const sc_core::sc_module_name& name = sc_core::sc_gen_unique_name("edge_log"))
        : sc_module(name) {
        line_(source);
        SC_HAS_PROCESS(edge_log);
        SC_METHOD(note);
        sensitive << line_;
        dont_initialize();
    }

    /// When it took this value.
    std::vector<duration> times_of(Value value) const {
        std::vector<duration> times;
        for (const edge& change : edges) {
            if (change.value == value) {
                times.push_back(change.time);
            }
        }
        return times;
    }

    std::vector<edge> edges;

private:
    void note() { edges.push_back({clock_.now(), line_.read()}); }

    sc_core::sc_in<Value> line_;
    detail::kernel_clock clock_;
};

}  // namespace platter::test
