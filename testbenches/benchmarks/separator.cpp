// Prints how many sectors the data separator misreads, against speed error and jitter.
//   usage: [TRACKS]   how many tracks to read for each entry, half of them fast and half slow

#include "../support/noisy_track.h"

#include <fmt/core.h>

#include <array>
#include <cstdlib>

namespace {

using namespace platter;

constexpr std::array separator_jitters{0ns, 20ns, 25ns, 28ns, 30ns, 35ns, 40ns, 45ns};
constexpr std::array separator_speed_errors{0.0, 0.014, 0.03, 0.05, 0.06, 0.07};

void print_separator_table(const detail::track_format& format, duration precompensation,
                           unsigned tracks) {
    fmt::print("\nPrecompensation {}\n\n| Speed error |", to_string(precompensation));
    std::string rule = "|---|";
    for (const duration jitter : separator_jitters) {
        fmt::print(" ±{} |", to_string(jitter));
        rule += "---|";
    }
    fmt::print("\n{}\n", rule);
    for (const double speed_error : separator_speed_errors) {
        fmt::print("| ±{:.1f} % |", 100 * speed_error);
        for (const duration jitter : separator_jitters) {
            std::mt19937_64 random(1);
            unsigned by_field = 0;
            unsigned in_one_pass = 0;
            for (unsigned i = 0; i < tracks; ++i) {
                const test::noisy_track track(
                    format, {i % 2 == 0 ? speed_error : -speed_error, jitter, precompensation},
                    random);
                by_field += track.errors_field_by_field();
                in_one_pass += track.errors_in_one_pass();
            }
            fmt::print(" {} / {} |", by_field, in_one_pass);
        }
        fmt::print("\n");
    }
}

}  // namespace

int main(int argc, char** argv) {
    const int tracks = argc > 1 ? std::atoi(argv[1]) : 60;
    if (argc > 2 || tracks < 1) {
        fmt::print(stderr, "usage: {} [TRACKS]\n", argv[0]);
        return 2;
    }
    const detail::track_format format = detail::load_track_format("shugart-1610-3", 512);
    fmt::print(
        "Sectors misread out of {}, with no retry or correction, against uniform jitter.\n"
        "Each entry is: as a controller reads / as an image is decoded.\n",
        tracks * format.sectors);
    for (const duration precompensation : {0ns, 12ns}) {
        print_separator_table(format, precompensation, tracks);
    }
}
