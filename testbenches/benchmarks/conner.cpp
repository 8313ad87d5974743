// The CFP2105W in simulated time, beside its manual's figures.
#include <platter/base/detail/byte_order.h>
#include <platter/scsi/bus.h>
#include <platter/scsi/initiator.h>
#include <platter/scsi/protocol.h>
#include <platter/scsi_disk/detail/board.h>

#include <fmt/core.h>

#include <random>

namespace {

using namespace platter;

double in_ms(duration time) {
    return std::chrono::duration<double, std::milli>(time).count();
}

scsi::initiator_options host_options(unsigned id, bool wide) {
    scsi::initiator_options options = scsi::scsi2_host(id, level::tlm);
    options.wide = wide;
    options.sync = {100ns, 15};
    return options;
}

scsi::command block_command(std::uint8_t opcode, std::uint32_t lba, unsigned blocks) {
    scsi::command order{0, scsi::make_cdb(opcode, lba, blocks)};
    order.data_out.resize(opcode == 0x2a ? blocks * 512 : 0);
    return order;
}

class conner_bench : public sc_core::sc_module {
public:
    explicit conner_bench(const sc_core::sc_module_name& name) : sc_module(name) {
        bus_.attach(wide_.connector());
        bus_.attach(narrow_.connector());
        bus_.attach(disk_.connector());
        SC_HAS_PROCESS(conner_bench);
        SC_THREAD(run);
        set_stack_size(detail::thread_stack_bytes);
    }

    bool all_within = true;

private:
    static constexpr std::uint8_t read = 0x28;
    static constexpr std::uint8_t write = 0x2a;
    static constexpr std::uint8_t seek = 0x2b;
    static constexpr int samples = 20'000;

    void compare(std::string_view what, double measured, double published) {
        const double error = 100 * (measured / published - 1);
        all_within = all_within && std::abs(error) <= 2;
        fmt::print("{:<28}{:>10.3f}{:>11.3f}{:>+8.2f} %\n", what, measured, published, error);
    }

    double time_of(const scsi::command& order) {
        const scsi::result outcome = wide_.execute(order);
        all_within = all_within && outcome.status == 0;
        return in_ms(outcome.end - outcome.start);
    }

    /// How long a command keeps the drive in a mode of its table of power.
    double time_in(std::size_t mode, const scsi::command& order) {
        const duration before = disk_.power()[mode].time;
        time_of(order);
        return in_ms(disk_.power()[mode].time - before);
    }

    /// The first block of each cylinder, as READ CAPACITY tells.
    void find_cylinders() {
        for (std::uint32_t lba = 0; lba < disk_.blocks();) {
            cylinders_.push_back(lba);
            lba = detail::big_endian(wide_.execute(block_command(0x25, lba, 1)).data_in.data(), 4) +
                  1;
        }
    }

    void measure_seeks() {
        constexpr std::size_t seeking = 1;
        time_of(block_command(seek, 0, 0));
        compare("Track to track, ms", time_in(seeking, block_command(seek, cylinders_[1], 0)), 1.9);
        time_of(block_command(seek, 0, 0));
        compare("Full stroke, ms", time_in(seeking, block_command(seek, cylinders_.back(), 0)), 21);
        for (const std::uint8_t opcode : {read, write}) {
            double sum = 0;
            for (int i = 0; i < samples; ++i) {
                sum += time_in(seeking,
                               block_command(opcode, cylinders_[dice_() % cylinders_.size()], 1));
            }
            compare(opcode == read ? "Average seek to read, ms" : "Average seek to write, ms",
                    sum / samples, opcode == read ? 9.5 : 10.5);
        }
    }

    // A verify on the heads' own track waits only for its sector. The shortest had no wait.
    void measure_latency() {
        time_of(block_command(seek, 0, 0));
        double sum = 0;
        double least = 1e9;
        for (int i = 0; i < samples; ++i) {
            clock_.sleep(static_cast<int>(dice_() % 11'111) * 1us);
            const double time = time_of(block_command(0x2f, 0, 1));
            sum += time;
            least = std::min(least, time);
        }
        compare("Average latency, ms", sum / samples - least, 5.56);
    }

    // The LED comes on with the last command byte.
    void measure_overhead() {
        const duration before = disk_.power()[1].time;
        wide_.submit(block_command(seek, 100'000, 0), [](const scsi::result& /*ended*/) {});
        while (disk_.led_n().read()) {
            clock_.sleep(100ns);
        }
        const duration commanded = clock_.now();
        while (disk_.power()[1].time == before) {
            clock_.sleep(100ns);
        }
        compare("Controller overhead, us", in_ms(clock_.now() - commanded) * 1000, 700);
    }

    // The difference between a long hit and a short one is data alone.
    void measure_buffer_rate(scsi::initiator& host, std::string_view what, double published) {
        host.execute({0, {0x03, 0, 0, 0, 18, 0}});
        host.execute(block_command(read, 0, 253));
        const scsi::result one = host.execute(block_command(read, 0, 1));
        const scsi::result all = host.execute(block_command(read, 0, 253));
        compare(what, 252 * 512 / in_ms(all.end - all.start - (one.end - one.start)) / 1000,
                published);
    }

    static void plot(std::size_t label, double value, double per_mark) {
        fmt::print("{:>4}{:>8.2f}  {}\n", label, value,
                   std::string(static_cast<std::size_t>(value / per_mark), '#'));
    }

    void plot_zones() {
        fmt::print("\nZone    MB/s, sustained over 8 MB\n");
        std::size_t cylinder = 0;
        const auto& zones = model_.internals().zones;
        for (std::size_t zone = 0; zone < zones.size(); cylinder += zones[zone++].cylinders) {
            time_of(block_command(seek, cylinders_[cylinder], 0));
            plot(zone,
                 16'384 * 512 / time_of(block_command(read, cylinders_[cylinder], 16'384)) / 1000,
                 0.1);
        }
    }

    void read_at_random() {
        scsi::command order =
            block_command(read, static_cast<std::uint32_t>(dice_() % disk_.blocks()), 1);
        order.tag = scsi::queue_tag::simple;
        ++outstanding_;
        wide_.submit(order, [this](const scsi::result& outcome) {
            --outstanding_;
            served_ += outcome.status == 0 ? 1 : 0;
            if (clock_.now() < stop_at_) {
                read_at_random();
            }
        });
    }

    void plot_depths() {
        fmt::print("\nDepth   Random reads of one block, a second\n");
        read_at_random();
        for (std::size_t depth = 1; depth <= 32; depth *= 2) {
            clock_.sleep(1s);
            served_ = 0;
            stop_at_ = clock_.now() + 30s;
            while (outstanding_ < depth) {
                read_at_random();
            }
            clock_.sleep_until(stop_at_);
            plot(depth, served_ / 30.0, 2);
        }
    }

    void run() {
        fmt::print("{:<28}{:>10}{:>11}\n", "", "Measured", "Published");
        while (wide_.execute({0, bytes(6)}).status != 0) {
            clock_.sleep(1ms);
        }
        compare("Power-on to ready, s", in_ms(clock_.now()) / 1000, 12);
        find_cylinders();
        measure_seeks();
        measure_latency();
        measure_overhead();
        clock_.sleep(100ms);
        measure_buffer_rate(narrow_, "From the buffer, 8 bits, MB/s", 10);
        measure_buffer_rate(wide_, "The same, 16 bits, MB/s", 20);
        plot_zones();
        plot_depths();
    }

    scsi::bus bus_{"bus", {level::tlm}, scsi::width::wide};
    scsi::initiator wide_{"wide", host_options(7, true)};
    scsi::initiator narrow_{"narrow", host_options(6, false)};
    scsi_disk::drive_model model_ = scsi_disk::load_drive("cfp2105w");
    scsi_disk::drive disk_{"disk", model_, {0, level::tlm, {}, true}};
    detail::kernel_clock clock_;
    std::mt19937 dice_{2105};
    std::vector<std::uint32_t> cylinders_;
    duration stop_at_{};
    std::size_t outstanding_ = 0;
    unsigned served_ = 0;
};

}  // namespace

int sc_main(int /*argc*/, char** /*argv*/) {
    conner_bench bench("bench");
    sc_core::sc_start();
    return bench.all_within ? 0 : 1;
}
