// What `--html` costs for 100,000 random one-block reads, and how the page does in Chromium.
#include "support/scenario_runs.h"

#include <fmt/core.h>

#include <random>

namespace {

using namespace platter::test;

constexpr const char* timings = R"js(
    const loaded = performance.now();
    const canvas = document.querySelector("canvas");
    const timed = action => {
      const began = performance.now();
      action();
      canvas.getContext("2d").getImageData(0, 0, 1, 1);
      document.body.offsetHeight;
      return performance.now() - began;
    };
    const zoom = () => canvas.dispatchEvent(new KeyboardEvent("keydown", {key: "+"}));
    const redraws = Array.from({length: 30}, () => timed(zoom)).sort((a, b) => a - b);
    const search = document.querySelector("#commands input");
    const find = text => timed(() => {
      search.value = text;
      search.dispatchEvent(new Event("input"));
    });
    return {load: loaded, median_redraw: redraws[15], slowest_redraw: redraws[29],
            first_search: find("lba 12"), next_search: find("lba 123")};)js";

int measure() {
    const scratch_folder folder;
    json scenario = json::parse(R"({"system": {"bus": "scsi2", "level": "tlm",
        "hosts": [{"disconnect": true}], "targets": [{"model": "cfp2105s"}]}})");
    std::mt19937 draws(1);
    for (int step = 0; step < 100'000; ++step) {
        scenario["steps"].push_back({{"read", {{"lba", draws() % 2'000'000}}}});
    }
    folder.write("run.json", scenario.dump());
    for (const char* option : {"", "--html run.html"}) {
        const auto outcome = folder.run(fmt::format(
            "env time -f '%e s, %M KB at most' platter run run.json {} 2>&1 > /dev/null", option));
        fmt::print("platter run {:<16}{}", option, outcome.output);
        if (outcome.status != 0) {
            return 1;
        }
    }
    fmt::print("The page has {} bytes\n", file_size(folder / "run.html"));
    const json measured = run_in_browser(folder, "run.html", timings);
    if (!measured.is_object()) {
        fmt::print("Chromium did not show it\n");
        return 1;
    }
    for (const auto& [name, time] : measured.items()) {
        fmt::print("{:<16}{:6.0f} ms\n", name, time.get<double>());
    }
    return 0;
}

}  // namespace

int main() {
    try {
        return measure();
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
