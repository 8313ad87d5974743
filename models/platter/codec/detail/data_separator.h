#pragma once

#include <platter/codec/detail/cells.h>

#include <array>
#include <cstdint>
#include <vector>

namespace platter::detail {

/// A phase-locked loop that recovers MFM cells from the times of flux transitions.
///
/// It trains with a high gain, which falls as transitions come in, and then tracks with a low
/// gain that averages jitter away. Like the hardware, it trains on the zeros before a field.
class data_separator {
public:
    explicit data_separator(double cell_ns = 100) : nominal_(cell_ns), period_(cell_ns) {}

    /// Takes the time since the last transition, and returns the cells since then: 0 for a glitch
    /// in the same cell. While `hunting` for a mark, any run of zeros trains the loop afresh.
    std::size_t clock(double interval_ns, bool hunting);

private:
    /// Ten bytes of zeros, which is less than controllers write between a splice and a mark.
    static constexpr unsigned fitted_intervals = 80;

    void train_from_here();
    bool fit_to_last_zeros();

    double nominal_;
    double period_;
    /// How late the last transition was in its cell, after the loop's correction.
    double phase_ = 0;
    /// The recent mean of the phase error's size.
    double strain_ = 0;
    unsigned trained_ = 0;
    unsigned zeros_ = 0;
    /// A ring of the latest intervals in this run of zeros.
    std::array<float, fitted_intervals> zero_intervals_{};
};

/// The cells from time `from` to the last of these transitions, which rise from it. Times are in
/// ns.
cells separate(const std::vector<std::int64_t>& transitions, std::int64_t from);

}  // namespace platter::detail
