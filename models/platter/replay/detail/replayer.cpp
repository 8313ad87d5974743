#include <platter/base/detail/time_units.h>
#include <platter/core/detail/kernel.h>
#include <platter/replay/detail/replayer.h>
#include <platter/scsi/driver.h>
#include <platter/scsi_disk/detail/model/drive_data.h>

namespace platter::detail {
namespace {

/// As fast as the drive lets it be.
scsi::initiator_options replaying_host(const scsi_disk::drive_model& model) {
    scsi::initiator_options options = scsi::scsi2_host(7, level::tlm);
    options.wide = model.internals().wide;
    options.sync = {100ns, 15};
    return options;
}

}  // namespace

replayer::replayer(const sc_core::sc_module_name& name, const scsi_disk::drive_model& model,
                   const std::filesystem::path& trace)
    : sc_module(name),
      bus_("bus", {level::tlm}, model.internals().wide ? scsi::width::wide : scsi::width::narrow),
      host_("host", replaying_host(model)),
      disk_("disk", model, {0, level::tlm}),
      requests_(read_block_trace(trace, disk_.blocks())) {
    bus_.attach(host_.connector());
    bus_.attach(disk_.connector());
    SC_HAS_PROCESS(replayer);
    SC_THREAD(run);
    set_stack_size(thread_stack_bytes);
}

void replayer::run() {
    const kernel_clock clock;
    // A retry would not be the trace's request, nor its time the drive's.
    scsi::driver unit(host_, {}, scsi::plain_driver());
    unit.make_ready({unit.make_command(scsi::opcode::request_sense, 0, 18),
                     unit.make_command(scsi::opcode::start_stop_unit, 0, 1)});
    for (const traced_request& request : requests_) {
        scsi::command order =
            unit.make_command(request.writes ? scsi::opcode::write_10 : scsi::opcode::read_10,
                              request.lba, request.blocks);
        order.data_out.resize(request.writes ? request.blocks * disk_.block_bytes() : 0);
        const scsi::reply ended = unit.execute(std::move(order));
        if (!ended.good || clock.now() > longest_run) {
            break;
        }
        times_.push_back(ended.outcome.end - ended.outcome.start);
        clock.sleep(request.idle);
    }
    sc_core::sc_pause();
    wait();
}

}  // namespace platter::detail
