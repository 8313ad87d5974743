// Each speed figure beside its floor and its target, from runs of the `platter` command.
#include "floor_figures.h"

#include <CLI/CLI.hpp>

int sc_main(int argc, char** argv) {
    std::string wanted;
    unsigned repeats = 5;
    bool processor_time = false;
    CLI::App app("Measures each speed figure beside its floor.");
    app.add_option("filter", wanted, "Only the figures whose names hold this");
    app.add_option("--repeats", repeats, "Readings of each figure")->check(CLI::Range(1, 99));
    app.add_flag("--cpu", processor_time, "Processor time, which a busy machine disturbs less");
    CLI11_PARSE(app, argc, argv);

    using platter::bench::figure;
    std::vector<figure> chosen;
    for (const auto& group : {platter::bench::pin_figures(), platter::bench::tlm_figures()}) {
        std::copy_if(group.begin(), group.end(), std::back_inserter(chosen),
                     [&](const figure& row) { return row.name.find(wanted) != std::string::npos; });
    }
    try {
        if (chosen.empty()) {
            throw std::runtime_error("no figure has \"" + wanted + "\" in its name");
        }
        sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
        platter::bench::floor_meter meter(processor_time);
        print_figures(meter, chosen, repeats);
        return 0;
    } catch (const std::exception& error) {
        std::cerr << error.what() << "\n";
        return 1;
    }
}
