#include <platter/base/error.h>
#include <platter/scsi/detail/protocol/declare.h>
#include <platter/scsi/detail/target/protocol_engine.h>
#include <platter/scsi/detail/target/unit_set.h>
#include <platter/scsi/target.h>

#include <fmt/core.h>

namespace platter::scsi {
namespace {

/// As quick as the standards allow, with a little to spare.
detail::bus_timing prompt_timing() {
    const auto always = [](duration time) { return time_range{time, time, time}; };
    const time_range step = always(1us);
    const time_range byte = always(110ns);
    return {always(450ns), step, step, step, always(0ns),  step, step, step,
            step,          step, step, step, always(20ns), byte, byte, byte};
}

detail::bus_manners manners_of(const char* name, const target_options& options) {
    const bool scsi2 = options.follows == standard::scsi2;
    const auto require = [name](bool kept, std::string_view rule) {
        if (!kept) {
            throw input_error(fmt::format("{}: {}", name, rule));
        }
    };
    require(options.follows != standard::sasi, "a target follows scsi1 or scsi2");
    require(scsi2 || (!options.wide && options.queue_depth == 0),
            "only a scsi2 target can be wide or have a queue");
    require(options.id <= (options.wide ? 15 : 7), "an ID is from 0 to 7, or to 15 if wide");
    require(
        options.sync.offset == 0 ||
            (options.sync.offset <= 255 && options.sync.period >= (scsi2 ? 100ns : 200ns) &&
             options.sync.period <= 1020ns),
        "a synchronous period is from 100 ns (200 ns on scsi1) to 1020 ns, and an offset to 255");
    return {options.id,
            {},
            options.follows,
            options.wide,
            options.check_parity,
            true,
            detail::sync_limits::from(detail::sync_request::of(options.sync)),
            prompt_timing()};
}

}  // namespace

target::target(const sc_core::sc_module_name& name, const target_options& options)
    : sc_module(name),
      own_connector_(std::make_unique<scsi::connector>(options.link, "bus")),
      connector_(*own_connector_) {
    const detail::bus_manners manners = manners_of(this->name(), options);
    units_ = std::make_unique<detail::unit_set>("units", options);
    start(*units_, manners);
}

target::target(const sc_core::sc_module_name& name, detail::target_device& device,
               scsi::connector& plug, const detail::bus_manners& manners)
    : sc_module(name), connector_(plug) {
    start(device, manners);
}

target::~target() = default;

void target::start(detail::target_device& device, const detail::bus_manners& manners) {
    engine_ = std::make_unique<detail::protocol_engine>(name(), device, connector_, manners);
    SC_HAS_PROCESS(target);
    SC_THREAD(run);
    set_stack_size(platter::detail::thread_stack_bytes);
}

void target::run() {
    engine_->run();
}

void target::add_unit(unsigned lun, logical_unit& unit) {
    units_->add_unit(lun, unit);
}

void target::raise_attention(unsigned lun, const sense_data& why) {
    units_->raise_attention(lun, why);
}

fault target::make_fault(const bus_error& spec) {
    if (spec.what == bus_error::kind::bad_parity && !is_inbound(spec.during)) {
        throw input_error(fmt::format("a drive sends no byte in {}; give the host a misstep",
                                      to_string(spec.during)));
    }
    return engine_->link().make_fault(spec);
}

void target::declare(profile& bus_profile) const {
    const detail::bus_manners& own = engine_->manners();
    detail::declare_target(bus_profile, own.id, own.follows, own.check_parity);
}

}  // namespace platter::scsi
