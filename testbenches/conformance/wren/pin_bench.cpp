#include "pin_bench.h"

#include "support/warnings.h"

#include <boost/crc.hpp>

namespace platter::test {

std::string corner_name(const testing::TestParamInfo<corner>& chosen) {
    return std::array{"min", "typical", "max", "random"}.at(static_cast<int>(chosen.param));
}

INSTANTIATE_TEST_SUITE_P(, WrenCorner,
                         testing::Values(corner::min, corner::typical, corner::max, corner::random),
                         corner_name);

void wren_pin_bench::build() {
    cables = std::make_unique<wren::cables>("cables");
    tap = &cables->add_controller_tap("test");
    wren::profile declared;
    for (options.unit = 0; options.unit < drive_count; ++options.unit) {
        drives.push_back(std::make_unique<wren::drive>(
            sc_core::sc_gen_unique_name("drive"), model,
            make_medium ? make_medium() : wren::medium::formatted(model.size), options));
        cables->attach(*drives.back());
        declared.drives.at(options.unit) = model.size;
    }
    checker_ = std::make_unique<wren::checker>("checker", *cables, findings, declared);
    injector_ = std::make_unique<fault_injector>("injector");
}

void wren_pin_bench::run(std::function<void()> body) {
    if (!cables) {
        build();
    }
    expect_warnings("platter/violation");
    simulate(
        [&] {
            if (!options.cold_start) {
                pause_for(2us);
                select(0);
            }
            body();
        },
        options.cold_start || !make_medium ? 100s : 5s);
    checker_->finish();
    std::set<std::string> rules;
    std::string listed;
    for (const verify::violation& found : findings.violations()) {
        listed += rules.insert(found.rule).second ? to_string(found) + "\n" : "";
    }
    EXPECT_EQ(rules, broken) << listed;
}

void wren_pin_bench::inject(const wren::drive_fault& spec, duration lasts) {
    fault_schedule when;
    when.lasts = lasts == never ? std::nullopt : std::optional(lasts);
    injector_->inject(drives.front()->make_fault(spec), when);
    pause_for(1us);
}

duration wren_pin_bench::bit_times(double count) {
    return std::llround(count * 1e9 / 60 / 10'080 / 8) * 1ns;
}

void wren_pin_bench::select(unsigned unit) {
    unit_ = unit;
    control().select_n = ~(1U << unit) & 7;
    pause_for(1us);
}

void wren_pin_bench::select_head(unsigned head) {
    pause_for(1us);
    control().head_n = ~head & 7;
    pause_for(15us);
}

void wren_pin_bench::steps(unsigned count, bool inward, duration period) {
    control().direction_n = !inward;
    pause_for(1us);
    for (; count > 0; --count) {
        control().step_n = false;
        pause_for(500ns);
        control().step_n = true;
        pause_for(count > 1 ? period - 500ns : 1us);
    }
}

duration wren_pin_bench::await_ready(duration since) {
    sc_core::wait(data().unit_ready_n.negedge_event());
    return now() - since;
}

duration wren_pin_bench::seek(unsigned count, bool inward, duration period) {
    const duration first_step = now() + 1us;
    steps(count, inward, period);
    return await_ready(first_step);
}

duration wren_pin_bench::return_to_zero() {
    const duration start = now();
    control().rtz_n = false;
    pause_for(500ns);
    control().rtz_n = true;
    return await_ready(start);
}

void wren_pin_bench::offset(sc_core::sc_signal<bool>& direction_n) {
    direction_n = false;
    pause_for(1us);
    control().offset_strobe_n = false;
    pause_for(1us);
    direction_n = true;
    pause_for(1ms);
}

void wren_pin_bench::await_index() const {
    sc_core::wait(data().index_n.negedge_event());
}

void wren_pin_bench::clocks(unsigned count) const {
    sample(count);
}

std::string wren_pin_bench::sample(unsigned count) const {
    std::string bits;
    for (; count > 0; --count) {
        sc_core::wait(data().servo_read_clock.posedge_event());
        bits += data().read_data.read() ? '1' : '0';
    }
    sc_core::wait(data().servo_read_clock.negedge_event());
    return bits;
}

bytes wren_pin_bench::read_field(std::size_t length, bool keep_reading) const {
    control().read_enable_n = false;
    std::string bits = "0000";
    while (bits.size() < 130 && bits.substr(bits.size() - 4) != "1100") {
        bits += sample(1);
    }
    bytes field;
    if (sample(1) == "1" && bits.size() < 130) {
        field.push_back(0x19);
    }
    while (!field.empty() && field.size() < length) {
        field.push_back(static_cast<std::uint8_t>(std::stoi(sample(8), nullptr, 2)));
    }
    control().read_enable_n = !keep_reading;
    return field;
}

bytes wren_pin_bench::read_address(unsigned byte) const {
    await_index();
    for (; byte > 0; --byte) {
        sc_core::wait(data().byte_clock_n.negedge_event());
    }
    clocks(80);
    return read_field(8);
}

bytes wren_pin_bench::read_first_sector(std::size_t length) const {
    read_address();
    clocks(11);
    const bytes field = read_field(length + 3);
    if (field.empty() || with_crc({field.begin(), field.end() - 2}) != field) {
        return {};
    }
    return {field.begin() + 1, field.end() - 2};
}

void wren_pin_bench::write(const bytes& content) const {
    const auto send = [this](bool bit) {
        data().write_data = bit;
        sc_core::wait(data().servo_read_clock.posedge_event());
        data().write_clock = true;
        sc_core::wait(data().servo_read_clock.negedge_event());
        data().write_clock = false;
    };
    for (int lead = 0; lead < 3; ++lead) {
        send(false);
    }
    control().write_enable_n = false;
    for (const std::uint8_t byte : content) {
        for (int shift = 7; shift >= 0; --shift) {
            send((byte >> shift & 1) != 0);
        }
    }
    control().write_enable_n = true;
    data().write_data = false;
    pause_for(10us);
}

bytes wren_pin_bench::with_crc(bytes field) {
    boost::crc_ccitt_type crc;
    crc.process_bytes(field.data(), field.size());
    field.push_back(static_cast<std::uint8_t>(crc.checksum() >> 8));
    field.push_back(static_cast<std::uint8_t>(crc.checksum()));
    return field;
}

bytes wren_pin_bench::update(const bytes& sector, std::size_t pad) {
    bytes field = sector;
    field.insert(field.begin(), 0x19);
    field = with_crc(field);
    field.insert(field.begin(), 12, 0);
    field.resize(field.size() + pad);
    return field;
}

}  // namespace platter::test
