#pragma once

#include <platter/cosim/detail/pin_map.h>

namespace platter::cosim::detail {

/// The wires between a design's ports and its taps on some cables.
class line_bindings {
public:
    /// Reads one link's lines of a pin map. Throws input_error.
    void add(const json_value& lines, const std::vector<cable_end>& ends, port_table& ports);

    /// Those of the signals that are wired to an input.
    std::vector<const sc_core::sc_event*> input_events() const;

    void copy_to_inputs() const {
        for (const sensed& wire : sensed_) {
            wire.pin.set(wire.signal.read() >> wire.shift);
        }
    }

    /// On every clock edge, so it writes a signal only where a line has changed.
    void copy_from_outputs() {
        for (driven_group& group : groups_) {
            std::uint32_t levels = group.released;
            for (const driven& wire : group.wires) {
                const std::uint64_t enabled =
                    wire.enable ? wire.enable->get() * wire.spread : wire.mask;
                const std::uint64_t asserted = wire.out ? wire.out->get() ^ wire.idle : wire.mask;
                levels ^= static_cast<std::uint32_t>((asserted & enabled) << wire.shift);
            }
            if (std::exchange(group.levels, levels) != levels) {
                group.signal.write(levels);
            }
        }
    }

private:
    /// One of a tap's signals, of either type.
    struct line_signal {
        sc_core::sc_signal<bool>* bit = nullptr;
        sc_core::sc_signal<std::uint32_t>* word = nullptr;

        line_signal(const cable::signal_maker& maker, const line_group& group);
        std::uint32_t read() const { return bit != nullptr ? bit->read() : word->read(); }
        void write(std::uint32_t levels) const {
            bit != nullptr ? bit->write(levels != 0) : word->write(levels);
        }
    };

    struct sensed {
        line_signal signal;
        unsigned shift;
        port_bits pin;
    };

    struct driven {
        /// With none, the lines are asserted whenever they are enabled.
        std::optional<port_bits> out;
        std::optional<port_bits> enable;
        unsigned shift = 0;
        std::uint64_t mask = 0;
        /// The levels of released lines.
        std::uint64_t idle = 0;
        /// Widens a single enable to all the lines.
        std::uint64_t spread = 1;
    };

    struct driven_group {
        line_signal signal;
        std::uint32_t released;
        std::uint32_t levels;
        std::vector<driven> wires;
    };

    /// Some adjacent lines of one group.
    struct lines_of {
        const cable_end& end;
        line_group whole;
        unsigned shift;
        unsigned width;
    };

    void add_wire(const json_value& spec, const lines_of& lines, port_table& ports);
    void add_input(const json_value& name, const lines_of& lines, port_table& ports);
    void add_output(const json_value& spec, const lines_of& lines, driven wire);

    std::vector<sensed> sensed_;
    std::vector<driven_group> groups_;
};

}  // namespace platter::cosim::detail
