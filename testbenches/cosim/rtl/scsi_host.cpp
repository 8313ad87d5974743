// The CPU of scsi_host.v: it writes blocks to target 0, and reads them back.
#include <platter/base/bytes.h>
#include <platter/cosim/testbench.h>

using platter::cosim::rtl;

namespace {

void poke(rtl& dut, unsigned address, unsigned value) {
    dut.write("addr", address);
    dut.write("wdata", value);
    dut.write("we", 1);
    dut.wait_clocks();
    dut.write("we", 0);
}

std::uint64_t peek(rtl& dut, unsigned address) {
    dut.write("addr", address);
    dut.wait_clocks();
    return dut.read("rdata");
}

void run_command(rtl& dut, const char* cdb) {
    unsigned address = 0x4000;
    for (const std::uint8_t byte : platter::from_hex(cdb)) {
        poke(dut, address++, byte);
    }
    poke(dut, 0x4010, 0);
    dut.wait_until("busy", 0);
    dut.expect(peek(dut, 0x4010) == 0, std::string(cdb) + " had an error status");
    dut.expect((peek(dut, 0x4011) & 3) == 0, std::string(cdb) + " had bad parity, or no answer");
}

}  // namespace

void platter_testbench(rtl& dut) {
    constexpr unsigned length = 4 * 512;
    run_command(dut, "03 00 00 00 12 00");
    dut.expect(peek(dut, 2) == 6, "the drive had no unit attention");

    for (unsigned i = 0; i < length; ++i) {
        poke(dut, i, i % 251);
    }
    run_command(dut, "0a 00 10 00 04 00");
    run_command(dut, "08 00 00 00 04 00");
    dut.expect(peek(dut, 1) == 0, "block 0 is not zeros");
    run_command(dut, "08 00 10 00 04 00");
    dut.expect((peek(dut, 0x4011) & 4) != 0, "the drive did not disconnect for its seek");
    for (unsigned i = 0; i < length; ++i) {
        dut.expect(peek(dut, i) == i % 251, "a byte came back wrong");
    }
}
