#pragma once

#include <platter/verify/rule.h>

#include <bitset>

namespace platter::scsi {

/// What the pins cannot show. It chooses among the rules' limits, and sets none.
struct profile {
    /// The bus's one target latches a pulse on SEL.
    bool pulse_selection = false;
    /// The IDs that are held to what the Shugart 1610-3's manuals add to SASI.
    std::bitset<16> shugart_1610;
};

/// The asynchronous, non-arbitrating rules of SCSI-1 without ATN and parity, and the 1610-3's.
const verify::rule_table& sasi_rules();

}  // namespace platter::scsi
