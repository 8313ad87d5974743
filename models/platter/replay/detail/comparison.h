#pragma once

#include <string>
#include <vector>

namespace platter::detail {

/// A drive's service times beside a model's, in ms. Both lists have the same length, above 0.
class comparison {
public:
    comparison(std::vector<double> measured, std::vector<double> modelled);

    double measured_mean = 0;
    double modelled_mean = 0;
    /// The root mean square of the horizontal distance between the two distributions.
    double demerit = 0;
    /// Of the model's time less the drive's, request by request.
    double error_deviation = 0;
    double median_absolute_error = 0;

    /// Both cumulative distributions.
    std::string text_plot() const;
    std::string svg_plot(std::string_view title) const;

private:
    /// A round time below which all but the slowest few lie.
    double axis_end() const;

    /// In rising order.
    std::vector<double> measured_;
    std::vector<double> modelled_;
};

}  // namespace platter::detail
