#include <platter/scsi/detail/initiator/host_adapter.h>
#include <platter/scsi/initiator.h>

namespace platter::scsi {

initiator_options scsi_host(unsigned id, level link) {
    initiator_options options{id, link};
    options.parity = options.check_parity = options.arbitrate = options.atn = true;
    return options;
}

initiator_options scsi2_host(unsigned id, level link) {
    initiator_options options = scsi_host(id, link);
    options.scsi2 = options.disconnect = true;
    return options;
}

initiator::initiator(const sc_core::sc_module_name& name, const initiator_options& options)
    : sc_module(name),
      connector_(options.link, "bus"),
      adapter_(std::make_unique<detail::host_adapter>("adapter", connector_, options)) {}

initiator::~initiator() = default;

// The state is shared, as the caller's thread may be killed before the callback comes.
result initiator::execute(command order) {
    const auto state = std::make_shared<std::pair<sc_core::sc_event, result>>();
    submit(std::move(order), [state](result outcome) {
        state->second = std::move(outcome);
        state->first.notify();
    });
    sc_core::wait(state->first);
    return std::move(state->second);
}

void initiator::submit(command order, std::function<void(result)> done) {
    adapter_->submit(std::move(order), std::move(done));
}

void initiator::reset_bus() {
    const auto released = std::make_shared<sc_core::sc_event>();
    start_reset([released] { released->notify(); });
    sc_core::wait(*released);
}

void initiator::start_reset(std::function<void()> done) {
    adapter_->start_reset(std::move(done));
}

sync_terms initiator::agreement(unsigned target) const {
    const detail::sync_request terms = adapter_->agreement(target);
    return {terms.period(), terms.offset};
}

bool initiator::is_wide_with(unsigned target) const {
    return adapter_->is_wide_with(target);
}

void initiator::note_scsi1_target(unsigned target) {
    adapter_->note_scsi1_target(target);
}

std::uint64_t initiator::resets() const {
    return adapter_->resets();
}

}  // namespace platter::scsi
