#include "scsi_waveforms.h"

#include <platter/base/bytes.h>

namespace platter::rule_tests::scsi1 {
namespace {

int add_bytes(waveform& edges, const std::vector<passage>& passages, int byte) {
    const int first = byte;
    for (const passage& each : passages) {
        const bytes values = from_hex(each.hex);
        const bool inbound = is_inbound(each.kind);
        edges.set(slot(byte), disk, msg | cd | io, scsi::detail::lines_of(each.kind));
        if (each.kind == phase::message_out) {
            if (byte > first) {
                edges.on(atn_at(byte - 1), host, atn);
            }
            edges.off(atn_at(byte + static_cast<int>(values.size()) - 1), host, atn);
        }
        for (const std::uint8_t value : values) {
            edges.pulse(req_at(byte), 300ns, disk, req).pulse(ack_at(byte), 200ns, host, ack);
            edges.pulse(inbound ? slot(byte) + 1us : atn_at(byte), inbound ? 600ns : 300ns,
                        inbound ? disk : host, scsi::detail::data_lines(value, true));
            ++byte;
        }
    }
    return byte;
}

}  // namespace

scsi::profile wren_iv() {
    scsi::profile declared = scsi::scsi1_profile();
    declared.wren_iv = 1;
    return declared;
}

waveform quiet(const scsi::profile& declared, bool resolved_only) {
    return idle(declared, resolved_only);
}

waveform arbitrating(waveform edges) {
    return edges.on(2us, host, bsy | 0x80);
}

waveform won(waveform edges) {
    return arbitrating(std::move(edges)).on(5us, host, sel);
}

waveform calling(waveform edges, line_set more) {
    return won(std::move(edges)).on(7us, host, both_ids | more).off(8us, host, bsy);
}

waveform connected(waveform edges, line_set more) {
    return calling(std::move(edges), more).on(9us, disk, bsy).off(10us, host, sel | data);
}

waveform calling_back(waveform edges) {
    return edges.on(100us, disk, bsy | 0x01)
        .on(103us, disk, sel)
        .on(105us, disk, io | both_ids)
        .off(106us, disk, bsy);
}

waveform reconnected(waveform edges) {
    return calling_back(std::move(edges))
        .pulse(107us, 3us, host, bsy)
        .on(108us, disk, bsy)
        .off(109us, disk, sel | data);
}

waveform talk(waveform edges, const std::vector<passage>& passages, int first) {
    add_bytes(edges, passages, first);
    return edges;
}

waveform talk_and_leave(waveform edges, const std::vector<passage>& passages, int first) {
    const int end = add_bytes(edges, passages, first);
    return edges.off(slot(end), disk, bsy | msg | cd | io).off(slot(end), host, atn);
}

}  // namespace platter::rule_tests::scsi1
