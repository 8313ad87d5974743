#include <platter/base/detail/byte_order.h>
#include <platter/media/detail/raw_file.h>
#include <platter/scsi/protocol.h>
#include <platter/scsi_disk/detail/board.h>
#include <platter/scsi_disk/detail/model/drive_file.h>
#include <platter/system/detail/run/run_recorder.h>
#include <platter/system/detail/steps/fault_keys.h>
#include <platter/system/detail/steps/misstep_keys.h>
#include <platter/system/detail/testbed/disk_target.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

scsi_disk::drive_options read_disk_options(const json_value& spec, const target_context& context) {
    constexpr unsigned most = 1 << 20;
    scsi_disk::drive_options options{context.id, context.bus_link, context.run, context.cold_start};
    options.check_parity = spec.bool_or("parity", !context.sasi_hosts && context.hosts_have_parity);
    options.motor_start = spec.bool_or("motor_start", false);
    options.delayed_start = spec.bool_or("delayed_start", false);
    options.termination_power = spec.bool_or("termination_power", true);
    options.spindle_sync = spec.bool_or("spindle_sync", true) ? context.spindle_sync : nullptr;
    if (const json_value* pages = spec.find("saved_pages")) {
        options.saved_pages = pages->as_hex();
    }
    options.block_bytes =
        spec.unsigned_or("block_bytes", options.block_bytes, scsi_disk::detail::smallest_block,
                         scsi_disk::detail::largest_block);
    options.interleave = spec.unsigned_or("interleave", 1, 1, 255);
    options.formatted = spec.bool_or("formatted", true);
    if (const json_value* image = spec.find("image")) {
        options.image = context.files.add_image(*image);
    }
    if (const json_value* list = spec.find("defects")) {
        for (const json_value* entry : list->items()) {
            entry->allow_keys({"cylinder", "head", "bytes_from_index"});
            options.defects.push_back({entry->at("cylinder").as_unsigned(0, most),
                                       entry->at("head").as_unsigned(0, most),
                                       entry->at("bytes_from_index").as_unsigned(0, most)});
        }
    }
    return options;
}

class disk_target : public target {
public:
    disk_target(const json_value& spec, const target_context& context) : target(context.id) {
        const json_value& name = spec.at("model");
        const std::string& text = name.as_string();
        const auto model = name.blame([&] { return scsi_disk::load_drive(text, name.folder()); });
        context.files.add_configs(model.internals().files);
        const scsi_disk::drive_options options = read_disk_options(spec, context);
        drive_ = spec.blame([&] {
            return std::make_unique<scsi_disk::drive>(context.name().c_str(), model, options);
        });
        context.bus.attach(drive_->connector());
        starts_stopped_ = options.cold_start || options.motor_start;
        if (const json_value* file = spec.find("save")) {
            file->blame([where = file->as_path()] { require_raw_name(where); });
            context.files.add_save(*file, spec.find("image"), [this](const path& destination) {
                drive_->save(destination);
                return std::vector<std::string>{};
            });
        }
    }

    void declare(scsi::profile& bus_profile) const override { drive_->declare(bus_profile); }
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
    device_manual manual() const override { return disk_manual(board().parts.data); }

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

bool is_drive_file(const std::string& model) {
    return lower_case(path(model).extension().string()) == ".json";
}

bool is_wide_disk(const json_value& spec) {
    const json_value* name = spec.find("model");
    if (name == nullptr || !name->is_string()) {
        return false;
    }
    const std::string text = lower_case(name->as_string());
    const names& shipped = scsi_disk::detail::shipped_models();
    const bool is_disk =
        is_drive_file(text) || std::count(shipped.begin(), shipped.end(), text) > 0;
    return is_disk &&
           name->blame([&] { return scsi_disk::load_drive(name->as_string(), name->folder()); })
               .internals()
               .wide;
}

std::unique_ptr<target> make_disk_target(const json_value& spec, const target_context& context) {
    spec.allow_keys({"model", "id", "image", "save", "formatted", "block_bytes", "defects",
                     "parity", "motor_start", "delayed_start", "saved_pages", "spindle_sync",
                     "interleave", "termination_power"});
    return std::make_unique<disk_target>(spec, context);
}

}  // namespace platter::detail
