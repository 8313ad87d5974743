#pragma once

#include <platter/verify/rule.h>

#include <bitset>

namespace platter::scsi {

enum class standard : std::uint8_t { sasi, scsi1, scsi2 };

/// What the pins cannot show. It chooses among the rules' limits, and sets none.
struct profile {
    /// The bus's one target latches a pulse on SEL.
    bool pulse_selection = false;
    /// The IDs that are held to what the Shugart 1610-3's manuals add to SASI.
    std::bitset<16> shugart_1610{};

    standard bus = standard::sasi;
    /// The IDs that are held to what the WREN IV's manual says of that drive alone.
    std::bitset<16> wren_iv{};
    /// On SCSI: the IDs that do not drive parity, and those that do not check it.
    std::bitset<16> sends_no_parity{};
    std::bitset<16> ignores_parity{};
    /// On SCSI-2: the IDs that are held to SCSI-1's times. A connection goes by its target.
    std::bitset<16> scsi1{};
};

/// A SCSI-1 bus on which every device uses parity.
inline profile scsi1_profile() {
    return {false, {}, standard::scsi1};
}

inline profile scsi2_profile() {
    return {false, {}, standard::scsi2};
}

/// The asynchronous, non-arbitrating rules of SCSI-1 without ATN and parity, and the 1610-3's.
const verify::rule_table& sasi_rules();
/// Those, and arbitration, reselection, ATN, parity, synchronous transfer and the messages.
const verify::rule_table& scsi1_rules();
/// Those, and fast and wide transfer, tags and linking.
const verify::rule_table& scsi2_rules();
const verify::rule_table& rules_of(standard bus);

}  // namespace platter::scsi
