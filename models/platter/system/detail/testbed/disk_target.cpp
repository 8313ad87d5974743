#include <platter/base/detail/byte_order.h>
#include <platter/media/detail/raw_file.h>
#include <platter/scsi/protocol.h>
#include <platter/scsi_disk/detail/board.h>
#include <platter/system/detail/run/run_recorder.h>
#include <platter/system/detail/steps/fault_keys.h>
#include <platter/system/detail/steps/misstep_keys.h>
#include <platter/system/detail/testbed/target.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

class disk_target : public target {
public:
    disk_target(const disk_entry& entry, const target_context& context) : target(context.entry) {
        scsi_disk::drive_options options = entry.options;
        options.id = id();
        options.link = context.bus_link;
        options.run = context.run;
        options.cold_start = context.cold_start;
        options.spindle_sync = entry.syncs_spindle ? context.spindle_sync : nullptr;
        if (entry.medium.image != nullptr) {
            options.image = context.files.add_image(*entry.medium.image);
        }
        drive_ = context.entry.source->blame([&] {
            return std::make_unique<scsi_disk::drive>(context.name().c_str(), entry.model, options);
        });
        context.bus.attach(drive_->connector());
        starts_stopped_ = options.cold_start || options.motor_start;
        if (const json_value* file = entry.medium.save) {
            file->blame([where = file->as_path()] { require_raw_name(where); });
            context.files.add_save(*file, entry.medium.image, [this](const path& destination) {
                drive_->save(destination);
                return std::vector<std::string>{};
            });
        }
    }

    void trace(vcd_writer& vcd, const std::string& prefix) override {
        drive_->trace(vcd, prefix + "disk");
    }
    void record(run_recorder& recorder) override {
        drive_->internals().parts.heads.report_to(recorder.add_drive(id(), std::nullopt));
    }
    void finish() override {}

    std::uint64_t work_done() const override { return board().commands.work_done(); }

    std::string describe_state() const override {
        const auto last = board().bus.internals().last_phase();
        const auto& queue = board().queue.tasks();
        const bool held = std::any_of(queue.begin(), queue.end(), [this](const auto& each) {
            return board().queue.keeps_sense(each->initiator);
        });
        return fmt::format("target {} has {} and is in {}{}{}", id(),
                           counted(queue.size(), "command"), board().commands.running.get(),
                           last ? fmt::format(", with the bus in {}", to_string(*last)) : "",
                           held ? "; after CHECK CONDITION it holds tagged commands until the host "
                                  "sends another, such as REQUEST SENSE (contingent allegiance)"
                                : "");
    }

    std::string describe_error() const override { return ""; }

    std::optional<unsigned> block_bytes(unsigned lun) const override {
        return lun == 0 ? std::optional(drive_->block_bytes()) : std::nullopt;
    }

    std::uint32_t addressable_blocks() const override { return 0xffff'ffff; }

    bool has_unit_attention() const override { return true; }

    std::vector<scsi::command> preparation(unsigned /*lun*/) const override {
        std::vector<scsi::command> commands{
            {id(), scsi::make_cdb(scsi::opcode::request_sense, 0, 18)}};
        if (starts_stopped_) {
            commands.push_back({id(), scsi::make_cdb(scsi::opcode::start_stop_unit, 0, 1)});
        }
        return commands;
    }

    scsi::command read(unsigned /*lun*/, std::uint32_t lba, unsigned blocks) const override {
        return {id(), scsi::read_cdb(lba, static_cast<std::uint16_t>(blocks))};
    }
    scsi::command write(unsigned /*lun*/, std::uint32_t lba, unsigned blocks) const override {
        return {id(), scsi::write_cdb(lba, static_cast<std::uint16_t>(blocks))};
    }
    scsi::command format(unsigned /*lun*/, unsigned interleave) const override {
        return {id(), scsi::make_cdb(scsi::opcode::format_unit, 0, interleave)};
    }

    std::vector<scsi_disk::power_use> power() const override { return drive_->power(); }

    std::vector<scsi_disk::cache_outcome> cache_outcomes() const override {
        return drive_->cache_outcomes();
    }

    bool takes_flaws(unsigned lun) const override { return lun == 0; }
    fault make_flaw(unsigned /*lun*/, const block_flaw& flaw) override {
        using kind = scsi_disk::medium_error::kind;
        return drive_->make_fault(scsi_disk::medium_error{
            flaw.lba, flaw.recoverable ? kind::correctable : kind::unrecoverable});
    }
    bool takes_bus_errors() const override { return true; }
    fault make_bus_error(const scsi::bus_error& error) override {
        return drive_->make_fault(error);
    }

    fault_injector& faults() override { return drive_->faults(); }

    fault make_fault(const json_value& spec, unsigned lun) override {
        const auto [list, kind] =
            read_fault_kind(spec, {{"medium_error", "correctable_error", "missing_id"},
                                   {"bad_parity", "bus_free", "lost_req"},
                                   {"error_burst", "power_loss"},
                                   {"bus_reset"},
                                   line_fault_kinds()});
        if (lun != 0) {
            spec.fail(fmt::format("target {} has no drive at LUN {}", id(), lun));
        }
        if (list == 0) {
            allow_fault_keys(spec, {"lba", "reads"});
            const scsi_disk::medium_error flaw{spec.at("lba").as_unsigned(0, drive_->blocks() - 1),
                                               static_cast<scsi_disk::medium_error::kind>(kind)};
            return drive_->make_fault(flaw);
        }
        if (list == 2 && kind == 1) {
            allow_fault_keys(spec, {});
            return drive_->make_fault(scsi_disk::power_cut{});
        }
        if (list == 2) {
            constexpr unsigned most_bits = 1 << 16;
            allow_fault_keys(spec, {"lba", "reads", "first_bit", "bits", "channel_bits"});
            const scsi_disk::burst_error burst{spec.at("lba").as_unsigned(0, drive_->blocks() - 1),
                                               spec.unsigned_or("first_bit", 0, 0, most_bits),
                                               spec.unsigned_or("bits", 1, 1, most_bits),
                                               spec.bool_or("channel_bits", false)};
            return spec.blame([&] { return drive_->make_fault(burst); });
        }
        if (list != 1) {
            // Those of the bus have been taken already, so this says what is wrong with it.
            read_line_fault(spec, {"scsi"});
        }
        allow_fault_keys(spec, {"phase", "byte"});
        const scsi_disk::bus_error error{static_cast<scsi_disk::bus_error::kind>(kind),
                                         read_phase(spec.at("phase")), read_byte_number(spec)};
        return spec.blame([&] { return drive_->make_fault(error); });
    }

private:
    scsi_disk::detail::board& board() const { return drive_->internals(); }

    std::unique_ptr<scsi_disk::drive> drive_;
    bool starts_stopped_ = false;
};

}  // namespace

std::unique_ptr<target> make_target(const disk_entry& entry, const target_context& context) {
    return std::make_unique<disk_target>(entry, context);
}

}  // namespace platter::detail
