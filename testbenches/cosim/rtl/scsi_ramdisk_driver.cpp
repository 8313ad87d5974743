// A testbench that sends its own commands to the RAM disk, through the scenario's host.
#include <platter/cosim/testbench.h>

void platter_testbench(platter::cosim::rtl& dut) {
    platter::scsi::driver& disk = dut.driver({0});
    dut.expect(disk.make_ready().good && disk.blocks() == 256U, "it has not 256 blocks");

    const platter::bytes data(2 * std::size_t{disk.block_bytes()}, 0x5a);
    dut.expect(disk.write(7, data).good, "the write failed");
    dut.expect(disk.read(7, 2).outcome.data_in == data, "it read back other data");

    const auto why = disk.read(256, 1).sense;
    dut.expect(why && why->is(platter::scsi::sense::lba_out_of_range), "it read past its end");
}
