#include "waveforms.h"

#include <platter/wren/detail/checker/cable_checker.h>

namespace platter::rule_tests::wren_cables {

waveform powered(const wren::profile& declared, duration round_trip) {
    waveform quiet(3, [=](const waveform& edges, verify::findings& log) {
        wren::detail::cable_checker checker({wren::rules(), log, {}}, declared, round_trip);
        checker.name_devices("ctl", {"drive0", "drive1"});
        for (const auto& [time, lines] : edges.instants()) {
            checker.sample(time, lines[command], {lines[data0], lines[data1], 0});
        }
        checker.finish(edges.end());
    });
    return quiet.on(0ns, data0, radial::unit_ready).on(0ns, data1, radial::unit_ready);
}

waveform selected(waveform edges) {
    return edges.on(1us, command, 1 | chained::direction | chained::ready);
}

waveform deselected(waveform edges, duration time) {
    return edges.off(time, command, chained::select | chained::status);
}

waveform busy(waveform edges, duration from, duration to) {
    return edges.off(from, command, chained::ready)
        .off(from, data0, radial::unit_ready)
        .on(to, command, chained::ready)
        .on(to, data0, radial::unit_ready);
}

waveform stepped(duration width) {
    return busy(selected().pulse(100us, width, command, chained::step), 110us, 5ms);
}

waveform rezeroed(duration width) {
    return busy(selected().pulse(100us, width, command, chained::rtz), 110us, 5ms);
}

waveform after_a_read() {
    return selected().pulse(20us, 10us, command, chained::read_enable);
}

waveform offset() {
    return after_a_read()
        .on(40us, command, chained::early_plus)
        .on(50us, command, chained::offset_strobe);
}

waveform write_clocks(waveform edges, duration first, int count, duration period) {
    for (int i = 0; i < count; ++i) {
        edges.pulse(first + i * period, 100ns, data0, radial::write_clock);
    }
    return edges;
}

waveform written(waveform edges) {
    return write_clocks(edges.pulse(50us, 5us, command, chained::write_enable), 49us, 30);
}

// 10,080 bytes in a sixtieth of a second.
duration bit(double count, duration origin) {
    return origin + std::llround(count * 1e9 / 60 / 80'640) * 1ns;
}

waveform clocked(waveform edges, line_set clock, int first, int end, duration origin) {
    for (int cell = first; cell < end; ++cell) {
        edges.on(bit(cell + 0.5, origin), data0, clock).off(bit(cell + 1, origin), data0, clock);
    }
    return edges;
}

waveform carrying(waveform edges, line_set line, int first, const bytes& data, duration origin) {
    for (const std::uint8_t byte : data) {
        for (int shift = 7; shift >= 0; --shift) {
            edges.set(bit(first++, origin), data0, line, (byte >> shift & 1) != 0 ? line : 0);
        }
    }
    return edges.off(bit(first, origin), data0, line);
}

waveform byte_clocks(waveform edges, int count, double bits_each) {
    for (int i = 0; i < count; ++i) {
        edges.pulse(bit(i * bits_each), 800ns, data0, radial::byte_clock);
    }
    return edges;
}

}  // namespace platter::rule_tests::wren_cables
