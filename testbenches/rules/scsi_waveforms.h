#pragma once

#include "sasi_waveforms.h"

/// The stages of legal SCSI connections between host 7 and disk 0, for a case to add its edges to.
namespace platter::rule_tests::scsi1 {

using namespace sasi;
using scsi::phase;

/// With their parity.
inline constexpr line_set both_ids = ids | dbp;

scsi::profile wren_iv();
waveform quiet(const scsi::profile& declared = scsi::scsi1_profile(), bool resolved_only = false);

/// The host's BSY and ID at 2 us, and then SEL at 5 us.
waveform arbitrating(waveform edges = quiet());
waveform won(waveform edges = quiet());
/// Both IDs and `more` at 7 us, and BSY released at 8 us.
waveform calling(waveform edges = quiet(), line_set more = atn);
/// The disk's BSY at 9 us, and SEL and the IDs released at 10 us.
waveform connected(waveform edges = quiet(), line_set more = atn);

/// The disk's BSY and ID at 100 us, SEL at 103 us, I/O and both IDs at 105 us, and BSY released at
/// 106 us.
waveform calling_back(waveform edges = quiet());
/// The host's BSY at 107 us, and the disk's at 108 us. SEL goes at 109 us, and the host's BSY at
/// 110 us.
waveform reconnected(waveform edges = quiet());

struct passage {
    phase kind;
    const char* hex;
};

/// Each byte has a slot of 2 us: from 20 us, or after a reselection from slot 50, at 120 us.
constexpr duration slot(int byte) {
    return 20us + byte * 2us;
}
constexpr duration req_at(int byte) {
    return slot(byte) + 1200ns;
}
constexpr duration atn_at(int byte) {
    return slot(byte) + 1300ns;
}
constexpr duration ack_at(int byte) {
    return slot(byte) + 1400ns;
}

/// Asynchronous bytes with good parity. ATN is true from the byte before a MESSAGE OUT passage
/// until its last byte.
waveform talk(waveform edges, const std::vector<passage>& passages, int first = 0);
/// The same, and then bus free in the next slot.
waveform talk_and_leave(waveform edges, const std::vector<passage>& passages, int first = 0);

}  // namespace platter::rule_tests::scsi1
