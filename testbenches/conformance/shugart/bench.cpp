#include "bench.h"

#include "support/warnings.h"

namespace platter::test {

INSTANTIATE_TEST_SUITE_P(, Shugart, testing::Values(level::pins, level::tlm), level_name);

void shugart_bench::build() {
    host_options.link = link;
    bus = std::make_unique<scsi::bus>("bus", cable_options{link});
    host = std::make_unique<scsi::initiator>("host", host_options);
    board = std::make_unique<controller::shugart_1610>(
        "board", controller::shugart_1610_options{jumpers, link, link, timing, cold_start});
    cables = std::make_unique<st506::cables>("cables", cable_options{link});
    bus->attach(host->connector());
    bus->attach(board->bus_connector());
    cables->attach(board->drive_connector());

    st506::profile declared;
    declared.shugart_1610 = true;
    for (unsigned unit = 0; unit < models.size(); ++unit) {
        const st506::drive_model model = st506::load_drive(models[unit]);
        cables->attach(*drives.emplace_back(std::make_unique<st506::drive>(
            unit == 0 ? "drive0" : "drive1", model,
            make_medium
                ? make_medium(model.size)
                : media::medium::formatted(model.size, {"shugart-1610-3", jumpers.sector_bytes, 1}),
            st506::drive_options{unit, link, timing, cold_start})));
        declared.drives[unit] = {model.buffered, model.size.cylinders, model.size.heads};
    }
    scsi::profile bus_profile;
    bus_profile.pulse_selection = jumpers.pulse_selection;
    bus_profile.shugart_1610.set(jumpers.id);
    bus_checker_ = std::make_unique<scsi::checker>("bus_checker", *bus, findings, bus_profile);
    cable_checker_ = std::make_unique<st506::checker>("cable_checker", *cables, findings, declared);
}

void shugart_bench::run(std::function<void()> body) {
    if (!bus) {
        build();
    }
    expect_warnings("platter/violation");
    simulate(std::move(body));
    bus_checker_->finish();
    cable_checker_->finish();
    for (const verify::violation& found : findings.violations()) {
        EXPECT_TRUE(tolerated.count(found.rule)) << to_string(found);
    }
}

bytes shugart_bench::address(std::uint32_t lba) {
    return {static_cast<std::uint8_t>(lba >> 16), static_cast<std::uint8_t>(lba >> 8),
            static_cast<std::uint8_t>(lba)};
}

bytes shugart_bench::cdb(unsigned opcode, std::uint32_t lba, unsigned count, unsigned control,
                         unsigned lun) {
    const bytes block = address(lun << 21 | lba);
    return {static_cast<std::uint8_t>(opcode),
            block[0],
            block[1],
            block[2],
            static_cast<std::uint8_t>(count),
            static_cast<std::uint8_t>(control)};
}

scsi::result shugart_bench::send(const bytes& command, const bytes& data) {
    return host->execute({jumpers.id, command, data});
}

std::string shugart_bench::outcome(const bytes& command, const bytes& data) {
    const scsi::result done = send(command, data);
    const int lun_bits = command[1] & 0xe0;
    if (done.status == lun_bits) {
        return "good";
    }
    EXPECT_EQ(done.status, lun_bits | 0x02) << to_hex(command);
    return sense();
}

bytes shugart_bench::good(const bytes& command, const bytes& data) {
    scsi::result done = send(command, data);
    EXPECT_EQ(done.status, command[1] & 0xe0)
        << to_hex(command) << " has sense " << to_hex(send(cdb(0x03)).data_in);
    return std::move(done.data_in);
}

void shugart_bench::write(std::uint32_t lba, const bytes& data) {
    good(cdb(0x0a, lba, static_cast<unsigned>(data.size()) / jumpers.sector_bytes), data);
}

void shugart_bench::inject(const st506::drive_fault& spec, const fault_schedule& when) {
    board->faults().inject(drives[0]->make_fault(spec), when);
}

void shugart_bench::inject(const st506::medium_fault& spec, const fault_schedule& when) {
    board->faults().inject(drives[0]->make_fault(spec), when);
}

fault_schedule shugart_bench::for_reads(std::uint32_t lba, unsigned count) {
    fault_schedule when;
    when.reads = read_limit{{0, lba}, count};
    return when;
}

fault_schedule shugart_bench::for_time(duration length, duration after) {
    fault_schedule when;
    when.lasts = length;
    when.after = after;
    return when;
}

}  // namespace platter::test
