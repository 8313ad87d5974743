#pragma once

#include "support/scenario_runs.h"

#include <fstream>

namespace platter::test {

#ifdef __SANITIZE_ADDRESS__
inline constexpr bool is_sanitized = true;
#else
inline constexpr bool is_sanitized = false;
#endif

inline path rtl_path(const std::string& design, const std::string& ending) {
    return source_folder() / "testbenches/cosim/rtl" / (design + ending);
}

inline std::string rtl_file(const std::string& design, const std::string& ending) {
    return shell_word(rtl_path(design, ending));
}

inline json rtl_json(const std::string& design, const std::string& ending) {
    return json::parse(std::ifstream(rtl_path(design, ending)), nullptr, true, true);
}

/// Runs a program that has RTL in it.
inline run_outcome run_rtl(const scratch_folder& folder, const std::string& program,
                           const std::string& arguments) {
    return run_and_report(folder, program + " run " + arguments);
}

}  // namespace platter::test
