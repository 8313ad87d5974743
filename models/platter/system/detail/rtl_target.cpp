#include <platter/base/detail/byte_order.h>
#include <platter/scsi/detail/harness.h>
#include <platter/system/detail/fault_keys.h>
#include <platter/system/detail/rtl_drives.h>
#include <platter/system/detail/rtl_target.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

/// A disk of which a driver knows only the commands that every one has.
class rtl_target : public target {
public:
    rtl_target(const json_value& spec, const target_context& context)
        : target(context.id), rtl_(*context.rtl), is_sasi_(context.sasi_hosts) {
        if (rtl_.describe().on_bus) {
            plug_into_bus(rtl_, context.bus);
        }
        if (rtl_.describe().plays == stand_in::role::controller) {
            drives_ = make_drives_for_rtl(spec, context);
            return;
        }
        refuse_images(spec);
        if (const json_value* list = spec.find("drives")) {
            for (const json_value* drive : list->items()) {
                refuse_images(*drive);
            }
        }
    }

    void declare(scsi::profile& bus_profile) const override { declare_rtl(rtl_, id(), bus_profile); }

    void trace(vcd_writer& vcd, const std::string& prefix) override {
        if (drives_) {
            drives_->trace(vcd, prefix);
        }
    }

    void finish() override {
        if (drives_) {
            drives_->finish();
        }
    }

    std::uint64_t work_done() const override { return drives_ ? drives_->activity() : 0; }
    std::string describe_state() const override {
        return fmt::format("target {} is {}", id(), rtl_.describe().name);
    }
    std::string describe_error() const override { return ""; }

    std::optional<unsigned> block_bytes(unsigned /*lun*/) const override {
        return rtl_.describe().on_bus ? std::optional(rtl_.describe().block_bytes) : std::nullopt;
    }
    std::uint32_t addressable_blocks() const override { return 1U << 21; }

    std::vector<scsi::command> preparation(unsigned lun) const override {
        constexpr unsigned sense_bytes = 18;
        return is_sasi_ ? std::vector<scsi::command>{}
                        : std::vector{six_bytes(0x03, lun, 0, sense_bytes)};
    }
    scsi::command read(unsigned lun, std::uint32_t lba, unsigned blocks) const override {
        return six_bytes(0x08, lun, lba, blocks);
    }
    scsi::command write(unsigned lun, std::uint32_t lba, unsigned blocks) const override {
        return six_bytes(0x0a, lun, lba, blocks);
    }
    scsi::command format(unsigned lun, unsigned interleave) const override {
        return six_bytes(0x04, lun, 0, interleave);
    }

    fault_injector& faults() override { return faults_; }

    fault make_fault(const json_value& spec, unsigned lun) override {
        for (const std::string_view key : {"at_command", "at_block", "reads"}) {
            if (const json_value* trigger = spec.find(key)) {
                trigger->fail("only time can set off a fault here, since the target is RTL");
            }
        }
        if (!drives_) {
            spec.fail("RTL has no faults of ours; only the lines of the bus can have one");
        }
        return drives_->make_fault(spec, lun);
    }

private:
    scsi::command six_bytes(std::uint8_t opcode, unsigned lun, std::uint32_t lba,
                            unsigned count) const {
        bytes cdb{opcode};
        append_big_endian(cdb, lun << 21 | lba, 3);
        append_big_endian(cdb, count << 8, 2);
        return {id(), cdb, {}, lun};
    }

    stand_in& rtl_;
    bool is_sasi_;
    fault_injector faults_{"rtl_faults"};
    std::unique_ptr<rtl_drives> drives_;
};

}  // namespace

std::unique_ptr<target> make_rtl_target(const json_value& spec, const target_context& context) {
    return std::make_unique<rtl_target>(spec, context);
}

void plug_into_bus(stand_in& rtl, scsi::bus& bus) {
    bus.add_tap(rtl.describe().name);
    cable& lines = *bus.internals().lines;
    rtl.plug("scsi", {{"", &lines, lines.taps().back().get()}});
}

void declare_rtl(const stand_in& rtl, unsigned id, scsi::profile& bus_profile) {
    bus_profile.sends_no_parity[id] = !rtl.describe().drives_parity;
    bus_profile.ignores_parity[id] = !rtl.describe().senses_parity;
}

}  // namespace platter::detail
