#include <platter/scsi/detail/target/protocol_engine.h>
#include <platter/scsi/detail/target/unit_set.h>
#include <platter/scsi/target.h>
#include <platter/system/detail/testbed/scsi_target.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

class user_target : public scsi_target {
public:
    user_target(const user_entry& entry, const target_context& context)
        : scsi_target(context.entry),
          block_bytes_(entry.model.block_bytes),
          faults_(context.name("faults").c_str()) {
        scsi::target_options options = entry.model.options;
        options.id = id();
        options.link = context.bus_link;
        const json_value& source = *context.entry.source;
        device_ = source.blame(
            [&] { return std::make_unique<scsi::target>(context.name().c_str(), options); });
        unit_ = entry.model.make_unit ? entry.model.make_unit({source, context.files}, options)
                                      : nullptr;
        if (!unit_) {
            source.fail("this model's make_unit gave no logical unit");
        }
        device_->add_unit(0, *unit_);
        device_->units().on_command = [this] { faults_.note_command(); };
        context.bus.attach(device_->connector());
    }

    void trace(vcd_writer& /*vcd*/, const std::string& /*prefix*/) override {}
    void record(run_recorder& /*recorder*/) override {}

    std::uint64_t work_done() const override { return device_->units().work_done(); }

    std::string describe_state() const override {
        const auto last = device_->internals().last_phase();
        return fmt::format("target {} has {}{}", id(),
                           counted(device_->units().queued(), "command"),
                           last ? fmt::format(", with the bus in {}", to_string(*last)) : "");
    }

    std::optional<unsigned> block_bytes(unsigned lun) const override {
        return lun == 0 ? std::optional(block_bytes_) : std::nullopt;
    }

    fault make_bus_error(const scsi::bus_error& error) override {
        return device_->make_fault(error);
    }

    fault_injector& faults() override { return faults_; }

    fault make_fault(const json_value& spec, unsigned /*lun*/) override {
        const auto [list, kind] =
            read_fault_kind(spec, {bus_error_kinds(), {"bus_reset"}, line_fault_kinds()});
        if (list != 0) {
            // Those of the bus have been taken already, so this says what is wrong with it.
            read_line_fault(spec, {"scsi"});
        }
        return read_bus_error(spec, kind);
    }

private:
    unsigned block_bytes_;
    fault_injector faults_;
    std::unique_ptr<scsi::logical_unit> unit_;
    std::unique_ptr<scsi::target> device_;
};

}  // namespace

std::unique_ptr<target> make_target(const user_entry& entry, const target_context& context) {
    return std::make_unique<user_target>(entry, context);
}

}  // namespace platter::detail
