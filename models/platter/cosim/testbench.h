#pragma once

#include <platter/base/time.h>
#include <platter/scsi/driver.h>

#include <cstdint>
#include <string>

namespace platter::cosim {

namespace detail {
class rtl_module;
}

/// Your RTL, as its testbench sees it. A port is named as in the pin map: "addr", "status[3]" or
/// "!irq_n". A name that the RTL lacks ends the run with status 2.
class rtl {
public:
    explicit rtl(detail::rtl_module& module) : module_(module) {}

    /// Sets an input that the map leaves free. The RTL has settled when this returns.
    void write(const std::string& port, std::uint64_t value);
    std::uint64_t read(const std::string& port);

    /// Waits for so many rising edges of the map's first clock.
    void wait_clocks(std::uint64_t count = 1);
    void wait_until(const std::string& port, std::uint64_t value);
    void wait(duration length);

    /// A new driver on one of the scenario's hosts: that with this ID, or else the first. Its
    /// commands are in the report, and it lasts as long as the run.
    scsi::driver& driver(scsi::unit_address unit, const scsi::driver_options& options = {},
                         std::optional<unsigned> host_id = std::nullopt);

    /// Fails the run with this message unless `holds`. The testbench goes on.
    void expect(bool holds, const std::string& message);

private:
    detail::rtl_module& module_;
};

}  // namespace platter::cosim

/// Define this in the TESTBENCH of platter_add_cosim. It runs in a SystemC thread once the RTL's
/// reset is over, and the run lasts until it has returned.
void platter_testbench(platter::cosim::rtl& dut);
