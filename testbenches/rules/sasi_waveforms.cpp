#include "sasi_waveforms.h"

#include <platter/scsi/detail/check/bus_checker.h>

namespace platter::rule_tests::sasi {

waveform idle(const scsi::profile& declared, bool resolved_only) {
    return {3, [=](const waveform& edges, verify::findings& log) {
                scsi::detail::bus_checker checker({rules_of(declared.bus), log, {}}, declared);
                if (!resolved_only) {
                    for (const char* name : {"host", "disk", "other"}) {
                        checker.add_device(name);
                    }
                }
                for (const auto& [time, driven] : edges.instants()) {
                    for (std::size_t i = 0; !resolved_only && i < driven.size(); ++i) {
                        checker.set_driven(i, driven[i]);
                    }
                    checker.sample(time, driven[host] | driven[disk] | driven[other]);
                }
                checker.finish(edges.end());
            }};
}

waveform byte_out(waveform edges, duration time, line_set byte) {
    return edges.pulse(time, 300ns, disk, req)
        .pulse(time + 100ns, 300ns, host, byte)
        .pulse(time + 200ns, 200ns, host, ack);
}

waveform byte_in(waveform edges, duration time, line_set byte) {
    return edges.pulse(time - 200ns, 400ns, disk, byte)
        .pulse(time, 200ns, disk, req)
        .pulse(time + 100ns, 200ns, host, ack);
}

waveform selecting(waveform edges) {
    return edges.on(2us, host, ids).on(3us, host, sel);
}

waveform selected(waveform edges) {
    return selecting(std::move(edges)).on(4us, disk, bsy).off(5us, host, sel | ids);
}

waveform in_command(waveform edges) {
    return selected(std::move(edges)).on(6us, disk, cd);
}

waveform commanded(waveform edges) {
    edges = in_command(edges);
    duration time = 10us;
    for (const line_set byte : {0x08, 0x00, 0x01, 0x23, 0x01, 0x00}) {
        edges = byte_out(edges, time, byte);
        time += 1us;
    }
    return edges;
}

waveform in_status(waveform edges) {
    return commanded(std::move(edges)).on(20us, disk, io);
}

waveform completed(waveform edges, line_set status, line_set message) {
    return byte_in(byte_in(in_status(std::move(edges)), 22us, status).on(24us, disk, msg), 26us,
                   message);
}

waveform freed(waveform edges) {
    return completed(std::move(edges)).off(30us, disk, bsy | msg | cd | io);
}

}  // namespace platter::rule_tests::sasi
