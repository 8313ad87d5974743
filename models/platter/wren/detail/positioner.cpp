#include <platter/wren/detail/positioner.h>
#include <platter/wren/detail/read_chain.h>

#include <algorithm>

namespace platter::wren::detail {
namespace {

/// §5.0 gives only the longest times. The fastest drive's heads travel in three quarters of them.
hda::seek_times draw_seek_times(hda::seek_times times, const conditions& run,
                                std::string_view device) {
    const double share =
        in_ns(ranged_delay({750ns, 1000ns, 1000ns}, run, device, "seek_speed").next()) / 1000;
    const auto scaled = [share, settle = times.settle](duration time) {
        return settle + from_ns(share * in_ns(time - settle));
    };
    times.one_track = scaled(times.one_track);
    if (times.average && times.maximum) {
        times.average = scaled(*times.average);
        times.maximum = scaled(*times.maximum);
    }
    return times;
}

}  // namespace

positioner::positioner(assembly& mechanism, const drive_model& model, const drive_options& options,
                       std::string_view device)
    : assembly_(mechanism),
      last_cylinder_(static_cast<int>(model.size.cylinders) - 1),
      curve_(draw_seek_times(model.mechanics.seek, options.run, device), model.size.cylinders),
      ready_drop_(model.ready_drop, options.run, device, "ready_drop"),
      rtz_extra_(model.rtz_extra, options.run, device, "rtz_extra"),
      error_rate_(options.errors.seek),
      errors_(options.run.seed, device, "seek_errors") {}

void positioner::leave_cylinder(duration now) {
    if (!moving()) {
        ready_until_ = now + ready_drop_.next();
    }
    stuck_ = endless_seek.get();
}

int positioner::draw_seek_error() {
    const double chance = draw_chance(errors_);
    if (chance >= error_rate_) {
        return 0;
    }
    return chance < error_rate_ / 2 ? -1 : 1;
}

void positioner::step(duration now, bool inward) {
    // Steps that come further apart than this lengthen the seek.
    constexpr duration full_rate_period = 25us;
    if (!moving()) {
        origin_ = counted_ = static_cast<int>(assembly_.target());
        error_ = draw_seek_error();
        if (const auto wrong = wrong_cylinder.get(); wrong && wrong->seeks_left > 0) {
            error_ += wrong->cylinders;
            --wrong->seeks_left;
        }
        recalibrating_ = false;
        effective_start_ = now;
        leave_cylinder(now);
    } else if (recalibrating_) {
        // The rest of a train of steps that ran past the end must not start another seek.
        head_for(0, std::max(settled_at_, now + curve_(1)));
        return;
    } else {
        const duration late = std::max<duration>(now - last_step_ - full_rate_period, 0ns);
        effective_start_ += whole_ns(late) / 2 * 1ns;
    }
    last_step_ = now;
    counted_ += inward ? 1 : -1;
    if (counted_ < 0 || counted_ > last_cylinder_) {
        return_to_zero(now);
        return;
    }
    head_for(std::clamp(counted_ + error_, 0, last_cylinder_),
             std::max(effective_start_ + curve_(std::abs(counted_ - origin_)), now + curve_(1)));
}

void positioner::return_to_zero(duration now) {
    leave_cylinder(now);
    recalibrating_ = true;
    head_for(0,
             now + curve_(std::max(assembly_.cylinder(), assembly_.target())) + rtz_extra_.next());
}

void positioner::head_for(unsigned cylinder, duration settled_at) {
    settled_at_ = settled_at;
    assembly_.seek(cylinder, settled_at);
}

}  // namespace platter::wren::detail
