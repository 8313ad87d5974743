#include "controller_bench.h"

#include "support/warnings.h"

namespace platter::test {

INSTANTIATE_TEST_SUITE_P(, WrenController, testing::Values(level::pins, level::tlm), level_name);

void wren_controller_bench::build() {
    host_options.link = wiring.link = link;
    bus = std::make_unique<scsi::bus>("bus", cable_options{link});
    host = std::make_unique<scsi::initiator>("host", host_options);
    chain = std::make_unique<wren::cables>("cables", wiring);
    const wren::sector_format format = wren::sector_format::of(jumpers.sector_bytes);
    wren::profile declared{{}, format};
    for (unsigned unit = 0; unit < wrens.size(); ++unit) {
        wren::medium disks = wren::medium::formatted(wrens[unit].size, format);
        if (prepare_medium) {
            prepare_medium(disks);
        }
        chain->attach(*units.emplace_back(std::make_unique<wren::drive>(
            sc_core::sc_gen_unique_name("drive"), wrens[unit], std::move(disks),
            wren::drive_options{unit, link, timing, cold_start, rates})));
        declared.drives.at(unit) = wrens[unit].size;
    }
    card = std::make_unique<controller::wren_controller>(
        "card", controller::wren_controller_options{0, format.sector_bytes, declared.drives, link,
                                                    link, timing, cold_start});
    bus->attach(host->connector());
    bus->attach(card->bus_connector());
    chain->attach(card->drive_connector());
    host_side_ = std::make_unique<scsi::checker>("bus_checker", *bus, findings);
    drive_side_ = std::make_unique<wren::checker>("cable_checker", *chain, findings, declared);
}

void wren_controller_bench::run(std::function<void()> body) {
    if (!bus) {
        build();
    }
    expect_warnings("platter/violation");
    simulate(std::move(body));
    host_side_->finish();
    drive_side_->finish();
    for (const verify::violation& found : findings.violations()) {
        ASSERT_TRUE(tolerated.count(found.rule)) << to_string(found);
    }
}

void wren_controller_bench::inject(const wren::drive_fault& spec, const fault_schedule& when) {
    card->faults().inject(units[0]->make_fault(spec), when);
}

void wren_controller_bench::inject(const wren::medium_fault& spec, const fault_schedule& when) {
    card->faults().inject(units[0]->make_fault(spec), when);
}

}  // namespace platter::test
