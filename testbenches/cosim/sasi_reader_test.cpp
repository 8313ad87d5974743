// Verilator's ports bind straight to a tap of the bus.
#include <platter/platter.h>

#include "Vsasi_reader.h"
#include "support/files.h"
#include "support/simulation.h"

namespace platter::test {
namespace {

TEST(VerilogHost, ReadsASectorWithNoAdapterAndBreaksNoRule) {
    const scratch_folder folder;
    const bytes image = random_bytes(80 * 512);
    const st506::drive_model model = st506::load_drive("st412");

    verify::findings findings;
    scsi::bus bus("bus");
    scsi::tap& tap = bus.add_tap("sasi_reader");
    controller::shugart_1610 board("board");
    st506::cables cables("cables");
    st506::drive drive("drive", model,
                       media::medium::load(folder.write("disk.img", image), model.size));
    bus.attach(board.bus_connector());
    cables.attach(board.drive_connector());
    cables.attach(drive);
    scsi::checker checker("checker", bus, findings);

    sc_core::sc_clock clock("clock", 100, sc_core::SC_NS);
    sc_core::sc_signal<std::uint32_t> lba("lba", 3);
    sc_core::sc_signal<std::uint32_t> status;
    sc_core::sc_signal<std::uint32_t> count;
    sc_core::sc_signal<std::uint32_t> hash;
    sc_core::sc_signal<bool> done;
    Vsasi_reader rtl("rtl");
    rtl.clk(clock);
    rtl.lba(lba);
    rtl.bsy_n(tap.sense.bsy_n);
    rtl.req_n(tap.sense.req_n);
    rtl.msg_n(tap.sense.msg_n);
    rtl.cd_n(tap.sense.cd_n);
    rtl.io_n(tap.sense.io_n);
    rtl.db_in_n(tap.sense.db_n);
    rtl.sel_n(tap.drive.sel_n);
    rtl.ack_n(tap.drive.ack_n);
    rtl.db_out_n(tap.drive.db_n);
    rtl.done(done);
    rtl.status(status);
    rtl.count(count);
    rtl.hash(hash);

    simulate([&] { sc_core::wait(done.posedge_event()); }, 100ms);
    checker.finish();

    std::uint32_t wanted = 0;
    for (std::size_t i = 0; i < 512; ++i) {
        wanted = wanted * 31 + image[3 * 512 + i];
    }
    EXPECT_EQ(status.read(), 0);
    EXPECT_EQ(count.read(), 512);
    EXPECT_EQ(hash.read(), wanted);
    EXPECT_TRUE(findings.violations().empty());
}

}  // namespace
}  // namespace platter::test
