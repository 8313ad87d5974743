#include <platter/controller/detail/microprocessor.h>
#include <platter/controller/detail/timing.h>

namespace platter::controller::detail {

microprocessor::microprocessor(const sc_core::sc_module_name& /*name*/) {
    SC_HAS_PROCESS(microprocessor);
    SC_THREAD(run);
    set_stack_size(thread_stack_bytes);
    thread_ = sc_core::sc_get_current_process_handle();
}

void microprocessor::serve_interrupt() {
    spend(timing::interrupt_latency);
}

std::uint8_t microprocessor::read_rom(std::size_t address) const {
    const bool flipped = address == rom_bytes / 2 && flipped_rom_bit.get();
    return static_cast<std::uint8_t>(address ^ (flipped ? 1 : 0));
}

}  // namespace platter::controller::detail
