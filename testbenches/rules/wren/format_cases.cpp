// The summaries of CDC 77711078 §14.3, on the first sector of a format with four bytes of data.
#include "waveforms.h"

namespace platter::rule_tests::wren_cables {
namespace {

/// In bits from index, at the interface: the address field is sent from bit 184, recorded three
/// bits later, and read three bits later again.
constexpr int address_sync = 190;
constexpr int address_end = address_sync + 64;
constexpr int data_sync = address_end + 104;
constexpr int data_end = data_sync + 56;
constexpr int revolution = 80'640;

bytes address_bytes() {
    return {0x19, 0, 0, 0, 0, 0, 0xaa, 0x55};
}

bytes data_bytes() {
    return {0x19, 1, 2, 3, 4, 0xaa, 0x54};
}

/// From the rising edge in a field's last bit to the end of that bit.
duration end_of_bit(int next) {
    return bit(next - 0.5) + 103ns;
}

waveform indexed(bool declared = true, unsigned sectors = 17) {
    wren::profile profile;
    profile.format = declared ? std::optional(wren::sector_format{4, sectors}) : std::nullopt;
    return selected(powered(profile))
        .pulse(index_time, 1653ns, data0, radial::index)
        .pulse(index_time, 1653ns, command, chained::index);
}

waveform address_read(duration enable = bit(80), duration disable = bit(address_end),
                      const waveform& edges = indexed()) {
    return carrying(clocked(edges, radial::clock, 0, 440), radial::read_data, address_sync,
                    address_bytes())
        .on(enable, command, chained::read_enable)
        .off(disable, command, chained::read_enable);
}

waveform data_read(duration enable = bit(address_end + 11), duration disable = bit(data_end)) {
    return carrying(address_read(), radial::read_data, data_sync, data_bytes())
        .on(enable, command, chained::read_enable)
        .off(disable, command, chained::read_enable);
}

waveform updated(duration enable = bit(address_end + 5), duration disable = bit(data_end + 8),
                 const waveform& edges = address_read()) {
    return carrying(clocked(edges, radial::write_clock, address_end, 440), radial::write_data,
                    data_sync, data_bytes())
        .on(enable, command, chained::write_enable)
        .off(disable, command, chained::write_enable);
}

/// The update, and a revolution later its sector read back so many bits later than it was sent.
waveform read_back(int delay) {
    const duration origin = bit(revolution);
    waveform edges = clocked(updated(), radial::clock, 440, revolution + 440);
    edges = carrying(edges, radial::read_data, revolution + address_sync, address_bytes());
    return carrying(edges, radial::read_data, revolution + data_sync + delay, data_bytes())
        .pulse(origin, 1653ns, data0, radial::index)
        .pulse(origin, 1653ns, command, chained::index)
        .on(bit(80, origin), command, chained::read_enable)
        .off(bit(address_end, origin), command, chained::read_enable)
        .on(bit(address_end + 11, origin), command, chained::read_enable)
        .off(bit(data_end + delay, origin), command, chained::read_enable);
}

/// Servo clocks until bit 187, and read clocks from this time after bit 100, by which the PLO sync
/// field has begun.
waveform locking_after(duration time, waveform edges = indexed(), duration index = index_time) {
    const duration origin = bit(100, index) + time - 103ns;
    edges = clocked(clocked(edges, radial::clock, 0, 187, index), radial::clock, 0, 20, origin);
    return carrying(edges, radial::read_data, 3, {0x19}, origin)
        .on(bit(80, index), command, chained::read_enable);
}

/// The same on head 0, and a revolution later on head 1. The drive is not ready in between, which
/// excuses its clock.
waveform locking_twice_after(duration time) {
    const waveform first = busy(locking_after(time), 200us, 10ms)
                               .off(150us, command, chained::read_enable)
                               .on(12ms, command, head1)
                               .pulse(bit(revolution), 1653ns, data0, radial::index)
                               .pulse(bit(revolution), 1653ns, command, chained::index);
    return locking_after(time, first, bit(revolution));
}

}  // namespace

// clang-format off
std::vector<limit_case> format_limits() {
    return {
        // 76, 88, 4, 9, 91, 8 and 88 periods of 206.68 ns.
        {"wren.read_enable_timing", at_least, 15'707ns, "ctl", 115'706ns, [](duration x) {
            return address_read(index_time + x); }},
        {"wren.read_sync_field", at_least, 18'187ns, "ctl", bit(197.5) - 2067ns - 18'186ns, [](duration x) {
            return address_read(bit(197.5) - 2067ns - x); }},
        {"wren.read_to_splice", at_most, 827ns, "ctl", end_of_bit(address_end) + 827ns, [](duration x) {
            return address_read(bit(80), end_of_bit(address_end) + x); }},
        {"wren.splice_to_read", at_least, 1860ns, "ctl", end_of_bit(address_end) + 1859ns, [](duration x) {
            return data_read(end_of_bit(address_end) + x); }},
        {"wren.write_sync_field", at_least, 18'807ns, "ctl", bit(data_sync + 7.5), [](duration x) {
            return updated(bit(data_sync + 7.5) - 1550ns - x); }},
        {"wren.write_pad", at_least, 1653ns, "ctl", end_of_bit(data_end) + 1652ns, [](duration x) {
            return updated(bit(address_end + 6), end_of_bit(data_end) + x); }},
        {"wren.read_clock_valid", at_most, 18'188ns, "drive0", bit(100, bit(revolution)) + 18'188ns, locking_twice_after},
    };
}

std::vector<fault_case> format_faults() {
    return {
        {"wren.read_enable_timing", "ctl", 1ms, indexed().pulse(1ms, 40us, command, chained::read_enable)},
        // Too late for the PLO, so that no byte sync pattern comes.
        {"wren.read_sync_field", "ctl", bit(100) + 10us,
         indexed().pulse(bit(100) + 10us, 20us, command, chained::read_enable), 8187ns},
        // The only sector of a track, on a drive whose PLO has not locked by the pattern's end.
        {"wren.address_found", "drive0", bit(203),
         clocked(indexed(true, 1), radial::clock, 0, 210).on(bit(80), command, chained::read_enable)
             .off(bit(203), command, chained::read_enable)},
        {"wren.address_before_write", "ctl", bit(260), updated(bit(260), bit(430), indexed())},
        {"wren.write_pad", "ctl", bit(data_end - 8), updated(bit(260), bit(data_end - 8)), 0ns},
        {"wren.write_read_delay", "drive0", bit(revolution + data_sync + 15.5), read_back(8)},
    };
}

std::vector<legal_case> legal_formats() {
    return {
        {"the read of Figure 25", data_read()},
        {"a read that goes on into the data field's pad", data_read(bit(address_end + 11), bit(data_end + 7))},
        {"a late lock in one sector, as behind a defect", locking_after(18'189ns)},
        {"the update of Figure 25", updated()},
        {"an update that reads back seven bits later", read_back(7)},
        {"a format, from index", clocked(indexed(), radial::write_clock, -4, 440)
             .on(index_time, command, chained::write_enable).off(bit(439), command, chained::write_enable)},
        {"an early read, with no format declared", address_read(bit(20), bit(300), indexed(false))},
    };
}
// clang-format on

}  // namespace platter::rule_tests::wren_cables
