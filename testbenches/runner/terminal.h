#pragma once

#include <platter/system/session.h>

#include <chrono>

/// What a person sees of a run.
namespace platter::runner {

/// One line on standard error that rewrites itself, if that is a terminal and the run is long.
class progress_line {
public:
    progress_line();
    progress_line(const progress_line&) = delete;
    progress_line& operator=(const progress_line&) = delete;
    ~progress_line();

    void show(const session& run);

private:
    bool on_terminal_;
    bool shown_ = false;
    std::chrono::steady_clock::time_point next_;
};

/// The violations, the margins, a line of `totals`, and whether it passed.
void print_verdict(const report& results, const std::string& totals);

void print_summary(const report& results, const session_progress& totals,
                   std::chrono::duration<double> wall_time);

}  // namespace platter::runner
