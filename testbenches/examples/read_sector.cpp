// A whole testbench: a host reads a sector of an ST412 through a 1610-3, past a bad spot.
#include <platter/platter.h>

#include <iostream>

using namespace platter;

class testbench : public sc_core::sc_module {
public:
    explicit testbench(const sc_core::sc_module_name& /*name*/) {
        bus_.attach(host_.connector());
        bus_.attach(board_.bus_connector());
        cables_.attach(board_.drive_connector());
        cables_.attach(drive_);
        bus_.trace(vcd_);
        cables_.trace(vcd_);

        st506::medium_fault burst;
        burst.lba = 5;
        burst.bits = 4;
        board_.faults().inject(drive_.make_fault(burst));

        SC_HAS_PROCESS(testbench);
        SC_THREAD(run);
    }

    bool passed() {
        bus_checker_.finish();
        cable_checker_.finish();
        return sense_ == from_hex("98 00 00 05") && findings_.clean();
    }

private:
    void run() {
        const scsi::result read = host_.execute({0, from_hex("08 00 00 05 01 80")});
        sense_ = host_.execute({0, from_hex("03 00 00 00 00 00")}).data_in;
        std::cout << "status " << int{read.status.value()} << " at " << to_string(read.end)
                  << ", sense " << to_hex(sense_) << "\n";
        sc_core::sc_stop();
    }

    vcd_writer vcd_{"read_sector.vcd"};
    verify::findings findings_;
    scsi::bus bus_{"bus"};
    scsi::initiator host_{"host"};
    controller::shugart_1610 board_{"board"};
    st506::cables cables_{"cables"};
    st506::drive drive_{"drive", st506::load_drive("st412")};
    scsi::checker bus_checker_{"bus_checker", bus_, findings_};
    st506::checker cable_checker_{"cable_checker", cables_, findings_};
    bytes sense_;
};

int sc_main(int /*argc*/, char** /*argv*/) {
    testbench bench("bench");
    sc_core::sc_start();
    return bench.passed() ? 0 : 1;
}
