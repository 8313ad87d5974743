#pragma once

#include <platter/cosim/testbench.h>

#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace platter::cosim::detail {

enum class side : std::uint8_t { input, output };

/// One port of a compiled design: a little-endian integer in its memory.
struct port {
    std::string name;
    void* storage = nullptr;
    /// 1, 2, 4 or 8. Of a wider port, only the lowest 64 bits can be reached.
    std::size_t bytes = 0;
    unsigned msb = 0;
    unsigned lsb = 0;
    side direction = side::input;
};

/// Compiled RTL. The library knows it only by this, and so does not depend on Verilator.
class design {
public:
    virtual ~design() = default;

    virtual const std::vector<port>& ports() const = 0;
    /// Returns false once the RTL has called $finish, $stop or $error, or failed an assertion.
    virtual bool evaluate(duration now) = 0;
    virtual bool has_error() const = 0;

    /// `sink` is given a VCD file's text in pieces: first the header, and then, from each call of
    /// dump(), whole lines of changes.
    virtual void open_trace(std::function<void(std::string_view)> sink) = 0;
    virtual void dump() = 0;
};

/// What platter_add_cosim links into the command.
struct program {
    std::string top;
    std::string map;
    std::unique_ptr<design> compiled;
    void (*testbench)(rtl&) = nullptr;
};

/// Each executable defines this; `platter` itself has none.
std::optional<program> linked_program();

}  // namespace platter::cosim::detail
