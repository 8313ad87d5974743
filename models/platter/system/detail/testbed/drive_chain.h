#pragma once

#include <platter/hda/detail/drive_wiring.h>
#include <platter/st506/detail/drive_logic.h>
#include <platter/system/detail/run/run_recorder.h>
#include <platter/system/detail/steps/fault_keys.h>
#include <platter/system/detail/testbed/target.h>
#include <platter/wren/detail/drive_logic.h>

#include <fmt/core.h>

namespace platter::detail {

/// A controller's `drives`, with their cables and their checker. One of the drives may be RTL, or
/// the controller may.
class drive_chain {
public:
    virtual ~drive_chain() = default;

    virtual void trace(vcd_writer& vcd, const std::string& prefix) = 0;
    virtual void record(run_recorder& recorder, unsigned id) = 0;
    virtual void finish() = 0;

    virtual fault make_fault(const json_value& spec, unsigned lun) = 0;
    virtual void seat_rtl_controller(stand_in& rtl) = 0;
};

/// Throws input_error if this entry, which RTL replaces, has `image` or `save`.
void refuse_images(const json_value& spec);

/// Wires RTL to the taps that have just been made for it.
void plug_rtl_drive(stand_in& rtl, const drive_wiring& wiring);
void plug_rtl_controller(stand_in& rtl, const drive_wiring& wiring);

/// `Kind` is st506_kind or wren_kind.
template <class Kind>
class drive_chain_of : public drive_chain {
public:
    drive_chain_of(const json_value& spec, const target_context& context, const Kind& kind)
        : link_(context.drive_cables(spec).link),
          cables_(context.name("cables").c_str(), context.drive_cables(spec)),
          declared_(kind.blank_profile()) {
        for (const json_value* entry : spec.at("drives").items()) {
            if (models_.size() == Kind::max_drives) {
                entry->fail(Kind::too_many);
            }
            add_drive(*entry, context, kind);
        }
        checker_.emplace(context.name("checker").c_str(), cables_, context.findings, declared_);
    }

    level link() const { return link_; }
    typename Kind::cables& cables() { return cables_; }
    const std::vector<typename Kind::model>& models() const { return models_; }
    /// Null where there is none, or it is RTL.
    typename Kind::drive* drive(unsigned lun) const {
        return lun < drives_.size() ? drives_[lun].get() : nullptr;
    }
    const typename Kind::profile& declared() const { return declared_; }

    void trace(vcd_writer& vcd, const std::string& prefix) override {
        cables_.trace(vcd, prefix + Kind::scope);
        for (const auto& each : drives_) {
            if (each) {
                each->trace(vcd, fmt::format("{}controller.drive{}", prefix, each->unit()));
            }
        }
    }

    void record(run_recorder& recorder, unsigned id) override {
        recorder.add_cables(Kind::scope, cables_.internals());
        for (const auto& each : drives_) {
            if (each) {
                each->internals().mechanism().report_to(recorder.add_drive(id, each->unit()));
            }
        }
    }

    void finish() override { checker_->finish(); }

    fault make_fault(const json_value& spec, unsigned lun) override {
        if (read_fault_kind(spec, {line_fault_kinds(), Kind::fault_kinds()}).first == 0) {
            const line_fault broken = read_line_fault(spec, {"scsi", Kind::scope});
            return spec.blame([&] { return cables_.make_fault(broken); });
        }
        if (drive(lun) == nullptr) {
            spec.fail(fmt::format("the target has no drive of ours at LUN {}", lun));
        }
        return Kind::make_fault(spec, *drives_[lun]);
    }

    void seat_rtl_controller(stand_in& rtl) override {
        cables_.add_controller_tap(rtl.describe().name);
        plug_rtl_controller(rtl, cables_.internals());
    }

private:
    void add_drive(const json_value& entry, const target_context& context, const Kind& kind) {
        const auto unit = static_cast<unsigned>(models_.size());
        entry.allow_keys(Kind::drive_keys());
        const json_value& name = entry.at("model");
        context.files.add_config(name.as_path());
        const auto& model = models_.emplace_back(
            name.blame([&] { return Kind::load(name.as_string(), name.folder()); }));
        Kind::declare(declared_, unit, model);
        if (context.has_rtl_drive(Kind::scope, unit)) {
            refuse_images(entry);
            drives_.emplace_back();
            cables_.add_drive_tap(context.rtl->describe().name, unit);
            plug_rtl_drive(*context.rtl, cables_.internals());
        } else {
            cables_.attach(*drives_.emplace_back(kind.make_drive(
                entry, context, model, {unit, link_, context.run, context.cold_start})));
        }
    }

    level link_;
    typename Kind::cables cables_;
    typename Kind::profile declared_;
    std::vector<typename Kind::model> models_;
    /// Null for one that is RTL.
    std::vector<std::unique_ptr<typename Kind::drive>> drives_;
    std::optional<typename Kind::checker> checker_;
};

}  // namespace platter::detail
