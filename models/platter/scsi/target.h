#pragma once

#include <platter/core/fault.h>
#include <platter/scsi/bus_error.h>
#include <platter/scsi/logical_unit.h>
#include <platter/scsi/pins.h>

namespace platter::scsi {

namespace detail {
struct bus_manners;
class protocol_engine;
class target_device;
class unit_set;
}  // namespace detail

/// A SCSI target, at pins or at tlm. It does selection, messages, negotiation, pointers,
/// disconnection, queuing and sense, and calls its logical units for the commands.
class target : public sc_core::sc_module {
public:
    /// Throws input_error for options that no target can have.
    explicit target(const sc_core::sc_module_name& name, const target_options& options = {});
    /// For the embedded drives, which have a queue and a connector of their own.
    target(const sc_core::sc_module_name& name, detail::target_device& device,
           scsi::connector& plug, const detail::bus_manners& manners);
    ~target() override;

    scsi::connector& connector() { return connector_; }

    /// `unit` must outlive the simulation. Throws input_error if the LUN is taken or above 7.
    void add_unit(unsigned lun, logical_unit& unit);
    /// Has every initiator's next command to this unit report it, such as a change of medium.
    void raise_attention(unsigned lun, const sense_data& why);

    /// Adds what a checker must know of it.
    void declare(profile& bus_profile) const;

    /// For a fault_injector. Throws input_error for one that cannot happen.
    fault make_fault(const bus_error& spec);

    detail::protocol_engine& internals() { return *engine_; }
    detail::unit_set& units() { return *units_; }

private:
    void start(detail::target_device& device, const detail::bus_manners& manners);
    void run();

    std::unique_ptr<scsi::connector> own_connector_;
    scsi::connector& connector_;
    std::unique_ptr<detail::unit_set> units_;
    std::unique_ptr<detail::protocol_engine> engine_;
};

}  // namespace platter::scsi
