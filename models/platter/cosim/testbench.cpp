#include <platter/cosim/detail/rtl_module.h>
#include <platter/cosim/testbench.h>

namespace platter::cosim {

void rtl::write(const std::string& port, std::uint64_t value) {
    module_.free_input(port).set(value);
    module_.evaluate();
}

std::uint64_t rtl::read(const std::string& port) {
    return module_.any_port(port).get();
}

void rtl::wait_clocks(std::uint64_t count) {
    module_.await_clocks(count);
}

void rtl::wait_until(const std::string& port, std::uint64_t value) {
    module_.await_value(module_.any_port(port), value);
}

void rtl::wait(duration length) {
    module_.sleep(length);
}

scsi::driver& rtl::driver(scsi::unit_address unit, const scsi::driver_options& options,
                          std::optional<unsigned> host_id) {
    return module_.add_driver(unit, options, host_id);
}

void rtl::expect(bool holds, const std::string& message) {
    if (!holds) {
        module_.note_failure(message);
    }
}

}  // namespace platter::cosim
