#include <platter/scsi_disk/detail/unit.h>

namespace platter::scsi_disk::detail {

unit::unit(const drive_data& model, const drive_options& options, fault_injector& injector)
    : data(model),
      faults(injector),
      events("events"),
      modes(model, options.block_bytes, options.saved_pages),
      disk(model, modes.next_format(options.interleave), options),
      heads(model, options, modes),
      lock("spindle_lock", heads, modes, options.spindle_sync.get()),
      channel(model, disk, heads, modes, injector, events),
      termpwr("termpwr", model.supplies_termpwr() && options.termination_power),
      supplies_termpwr_(model.supplies_termpwr() && options.termination_power) {
    events.add_work([this] { channel.step(); });
    traced_termpwr.set(supplies_termpwr_ ? 1 : 0);
    modes.note_format(disk.layout());
    hosts.reset(!modes.vendor().no_unit_attention);
}

void unit::show_depth(std::size_t commands) {
    led.set(commands == 0 ? 0 : 1);
    led_n.write(commands == 0);
    traced_depth.set(static_cast<std::uint32_t>(commands));
    announce();
}

void unit::reset() {
    channel.clear();
    modes.restore_saved();
    hosts.reset(!modes.vendor().no_unit_attention);
    reservation.reset();
    revision = saved_revision;
    last_write.reset();
    lock.review();
    show_depth(0);
}

void unit::lose_memory() {
    channel.divide(data.look_ahead_plan);
    cached_writer.reset();
    hosts.forget_deferred();
}

void unit::set_powered(bool powered) {
    heads.set_powered(powered);
    lock.review();
    termpwr.write(powered && supplies_termpwr_);
    traced_termpwr.set(powered && supplies_termpwr_ ? 1 : 0);
}

fault unit::past_cache(fault flaw) {
    return [this, flaw = std::move(flaw)](bool active) {
        flaw(active);
        if (active) {
            channel.invalidate();
        }
    };
}

}  // namespace platter::scsi_disk::detail
