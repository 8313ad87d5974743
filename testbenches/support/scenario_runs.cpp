#include "support/scenario_runs.h"

#include <fmt/core.h>

#include <fstream>

namespace platter::test {

run_outcome run_scenario(const scratch_folder& folder, const json& scenario,
                         const std::string& options) {
    folder.write("run.json", scenario.dump(1));
    return run_and_report(folder, "platter run run.json " + options);
}

run_outcome run_and_report(const scratch_folder& folder, const std::string& command) {
    std::filesystem::remove(folder / "report.json");
    const auto [status, output] = folder.run(command + " --report report.json");
    const bool reported = std::filesystem::exists(folder / "report.json");
    return {status, output, reported ? json::parse(folder.text("report.json")) : json()};
}

json run_in_browser(const scratch_folder& folder, const std::string& page,
                    const std::string& script, unsigned width) {
    folder.write("probe.html", folder.text(page) +
                                   "<script>onload = () => setTimeout(async () => {"
                                   "const probed = await (async () => {" +
                                   script +
                                   "})(); console.log('@@' + btoa(unescape(encodeURIComponent("
                                   "JSON.stringify(probed)))) + '@@');});</script>");
    const auto outcome = folder.run(fmt::format(
        ": > browser.txt; timeout 300 chromium --headless $([ $(id -u) = 0 ] && echo --no-sandbox) "
        "--disable-gpu --disable-background-networking --disable-component-update --disable-sync "
        "--no-first-run --host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir=$(mktemp -dp .) "
        "--window-size={},900 --enable-logging=stderr probe.html >> browser.txt 2>&1 & "
        "while kill -0 $! 2> /dev/null && ! grep -qE '@@.*@@|Uncaught' browser.txt; "
        "do sleep 0.05; done; kill $! 2> /dev/null; wait; grep -q Uncaught browser.txt || "
        "grep -oE '@@[A-Za-z0-9+/=]+@@' browser.txt | tr -d @ | base64 -d",
        width));
    return json::parse(outcome.output, nullptr, false);
}

json shugart_system(const json& drive, const json& controller) {
    json unit{{"model", "st412"}};
    unit.update(drive);
    json target{{"model", "shugart-1610-3"}, {"id", 0}, {"drives", json::array({unit})}};
    target.update(controller);
    return {
        {"bus", "sasi"}, {"hosts", json::array({{{"id", 7}}})}, {"targets", json::array({target})}};
}

json wren_system(const json& drive, const json& controller) {
    json unit{{"model", "wren-9415-32"}};
    unit.update(drive);
    json target{{"model", "wren-controller"}};
    target.update(controller);
    return shugart_system(unit, target);
}

std::string write_drive(const scratch_folder& folder, const std::string& shipped,
                        const json& changes) {
    json model =
        json::parse(std::ifstream(source_folder() / "configs/drives" / (shipped + ".json")),
                    nullptr, true, true);
    model.merge_patch(changes);
    std::string name = "own-" + shipped + ".json";
    folder.write(name, model.dump());
    return name;
}

std::string difference_between(const json& report, const json& other) {
    const json& ours = report.at("commands");
    const json& theirs = other.at("commands");
    for (std::size_t i = 0; i < std::min(ours.size(), theirs.size()); ++i) {
        for (const auto& [key, value] : ours[i].items()) {
            const json& against = theirs[i].at(key);
            const bool is_time = key == "start_ns" || key == "end_ns";
            if (is_time ? std::abs(value.get<std::int64_t>() - against.get<std::int64_t>()) > 1000
                        : value != against) {
                return fmt::format("command {} ({}) has {} {:.80} against {:.80}", i,
                                   ours[i]["cdb"].dump(), key, value.dump(), against.dump());
            }
        }
    }
    return ours.size() == theirs.size()
               ? ""
               : fmt::format("{} commands against {}", ours.size(), theirs.size());
}

}  // namespace platter::test
