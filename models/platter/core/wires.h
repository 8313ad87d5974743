#pragma once

#include <systemc>

#include <cstdint>
#include <string>

/// A connector's signals are listed once, as a template over one of these three kinds.
namespace platter::wires {

struct input {
    using bit = sc_core::sc_in<bool>;
    using word = sc_core::sc_in<std::uint32_t>;
};

struct output {
    using bit = sc_core::sc_out<bool>;
    using word = sc_core::sc_out<std::uint32_t>;
};

/// The cable's end: bind any port to these, or read and write them from a testbench.
struct channel {
    using bit = sc_core::sc_signal<bool>&;
    using word = sc_core::sc_signal<std::uint32_t>&;
};

}  // namespace platter::wires

namespace platter::detail {

/// Names the ports of a connector. A name lasts until the next is made.
class port_names {
public:
    explicit port_names(std::string prefix = "") : prefix_(std::move(prefix)) {}

    const char* bit(const char* line) {
        name_ = prefix_ + line;
        return name_.c_str();
    }
    const char* word(const char* line) { return bit(line); }

private:
    std::string prefix_;
    std::string name_;
};

}  // namespace platter::detail
