// A host and a WREN IV on a SCSI bus at pins, with a checker, and each phase printed.
#include <platter/platter.h>

#include <iostream>

int sc_main(int /*argc*/, char** /*argv*/) {
    using namespace platter;
    scsi::bus bus{"scsi"};
    scsi::initiator host{"host", scsi::scsi_host(7)};
    scsi_disk::drive disk{"disk", scsi_disk::load_drive("wren-iv")};
    bus.attach(host.connector());
    bus.attach(disk.connector());

    scsi::profile declared = scsi::scsi1_profile();
    disk.declare(declared);
    verify::findings log;
    scsi::checker checker{"checker", bus, log, declared};
    scsi::monitor monitor{"monitor", bus, [](const scsi::bus_event& event) {
                              std::cout << to_string(event) << "\n";
                          }};

    scsi::result answer;
    host.submit({0, from_hex("12 00 00 00 24 00")},
                [&](scsi::result outcome) { answer = std::move(outcome); });
    sc_core::sc_start();
    checker.finish();
    monitor.finish();
    return answer.status == 0 && answer.data_in.size() == 36 && log.clean() ? 0 : 1;
}
