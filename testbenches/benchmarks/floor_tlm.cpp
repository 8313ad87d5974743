#include "floor_figures.h"

#include <random>

namespace platter::bench {
namespace {

struct tlm_load {
    std::string name;
    json system;
    std::size_t blocks = 0;

    /// Gives the drive an image of its whole size, so that every block comes from a file. Past
    /// the first 32 MB that file is a hole.
    json scenario(const floor_meter& meter, const json& steps) const {
        const test::path image = meter.folder() / "data.img";
        if (!exists(image) || file_size(image) != blocks * 512) {
            meter.folder().write(image,
                                 test::random_bytes(std::min<std::size_t>(blocks, 65'536) * 512));
            resize_file(image, blocks * 512);
        }
        json at_tlm = system;
        at_tlm["level"] = "tlm";
        return {{"system", at_tlm}, {"steps", steps}};
    }

    timed_run read_randomly(const floor_meter& meter, std::size_t commands) const {
        constexpr std::size_t length = 8;
        std::mt19937 engine(static_cast<unsigned>(commands));
        json steps = json::array();
        for (std::size_t i = 0; i < commands; ++i) {
            steps.push_back(read_step(engine() % (blocks / length) * length, length));
        }
        return meter.run(scenario(meter, steps));
    }

    timed_run read_first(const floor_meter& meter, std::size_t count) const {
        return meter.run(scenario(meter, json::array({read_step(0, count)})));
    }
};

figure random_reads(const tlm_load& load) {
    return {"tlm: " + load.name + ", random 4 KB reads", "bare bytes a command", 25,
            [=](const floor_meter& meter) {
                constexpr std::size_t commands = 20'000;
                return reading{load.read_randomly(meter, commands), commands};
            }};
}

figure whole_disk(const tlm_load& load, double target) {
    return {
        "tlm: " + load.name + ", whole disk", "bare bytes a block", target,
        [=](const floor_meter& meter) {
            return reading{load.read_first(meter, load.blocks), static_cast<double>(load.blocks)};
        }};
}

/// What a long wait adds to a run that reads one block. The target allows for noise.
figure idle_cost(const tlm_load& load) {
    return {"idle: " + load.name, "bare bytes a simulated second", 0.01,
            [=](const floor_meter& meter) {
                const json steps = json::array({read_step(0, 1), {{"wait", "1000h"}}});
                timed_run run = meter.run(load.scenario(meter, steps));
                run.seconds = std::max(run.seconds - load.read_first(meter, 1).seconds, 0.0);
                return reading{run, 1000 * 3600};
            }};
}

/// A scenario's text grows with its steps, whereas one step may make any number of commands.
void add_growth(std::vector<figure>& all, const tlm_load& load) {
    const auto steps = [load](const floor_meter& meter, std::size_t times) {
        return load.read_randomly(meter, 5'000 * times);
    };
    const auto one_long_step = [load](const floor_meter& meter, std::size_t times) {
        return load.read_first(meter, 100'000 * times);
    };
    const auto add = [&all](const std::string& name, auto run, std::optional<double> memory) {
        const auto growth = [run](bool of_memory) {
            return [=](const floor_meter& meter) {
                return reading::against(run(meter, 10), run(meter, 1), of_memory);
            };
        };
        all.push_back({"tenfold: time of " + name, "times", 11, growth(false)});
        all.push_back({"tenfold: memory of " + name, "times", memory, growth(true)});
    };
    add("random reads", steps, std::nullopt);
    add("one long read", one_long_step, 1.1);
}

}  // namespace

std::vector<figure> tlm_figures() {
    const json image{{"image", "data.img"}};
    const tlm_load conner{"CFP2105", scsi_system("scsi2", fast_host(true), "cfp2105w"), 4'194'304};
    const tlm_load wren_iv{"WREN IV", scsi_system("scsi1", {{"disconnect", true}}, "wren-iv"),
                           586'764};
    const tlm_load shugart{"1610-3", test::shugart_system(image), std::size_t{306} * 4 * 17};
    const tlm_load wren{"WREN controller", test::wren_system(image), std::size_t{635} * 5 * 17};

    std::vector<figure> all{random_reads(conner), whole_disk(conner, 2), whole_disk(wren_iv, 2),
                            whole_disk(shugart, 15), whole_disk(wren, 15)};
    for (const tlm_load& load : {conner, wren_iv, shugart, wren}) {
        all.push_back(idle_cost(load));
    }
    add_growth(all, conner);
    return all;
}

}  // namespace platter::bench
