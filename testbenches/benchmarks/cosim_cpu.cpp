// The CPU of the reference host adapter in the benchmark: it reads 16 KB at a time, without pause.
#include <platter/cosim/testbench.h>

#include <array>

void platter_testbench(platter::cosim::rtl& dut) {
    const auto poke = [&dut](unsigned address, unsigned value) {
        dut.write("addr", address);
        dut.write("wdata", value);
        dut.write("we", 1);
        dut.wait_clocks();
        dut.write("we", 0);
    };
    for (unsigned command = 0; command < 10; ++command) {
        const unsigned lba = 32 * command;
        unsigned address = 0x4000;
        for (const unsigned byte : std::array{8U, 0U, lba >> 8, lba & 0xff, 32U, 0U}) {
            poke(address++, byte);
        }
        poke(0x4010, 0);
        dut.wait_until("busy", 0);
        dut.wait_clocks();
        // The first command only meets the unit attention.
        dut.expect(command == 0 || dut.read("rdata") == 0, "a read failed");
    }
}
