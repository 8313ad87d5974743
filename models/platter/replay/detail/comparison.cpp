#include <platter/replay/detail/comparison.h>
#include <platter/report/detail/xml_text.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace platter::detail {
namespace {

constexpr int axis_marks = 5;

double mean_of(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double share_up_to(const std::vector<double>& sorted, double time) {
    const auto count = std::upper_bound(sorted.begin(), sorted.end(), time) - sorted.begin();
    return static_cast<double>(count) / static_cast<double>(sorted.size());
}

}  // namespace

comparison::comparison(std::vector<double> measured, std::vector<double> modelled)
    : measured_mean(mean_of(measured)),
      modelled_mean(mean_of(modelled)),
      measured_(std::move(measured)),
      modelled_(std::move(modelled)) {
    const auto each_difference = [this](auto weigh) {
        std::vector<double> weights(measured_.size());
        std::transform(modelled_.begin(), modelled_.end(), measured_.begin(), weights.begin(),
                       [&](double ours, double real) { return weigh(ours - real); });
        return weights;
    };
    const double bias = modelled_mean - measured_mean;
    error_deviation =
        std::sqrt(mean_of(each_difference([bias](double d) { return (d - bias) * (d - bias); })));
    std::vector<double> sizes = each_difference([](double d) { return std::abs(d); });
    std::sort(sizes.begin(), sizes.end());
    median_absolute_error = sizes[sizes.size() / 2];

    std::sort(measured_.begin(), measured_.end());
    std::sort(modelled_.begin(), modelled_.end());
    demerit = std::sqrt(mean_of(each_difference([](double d) { return d * d; })));
}

double comparison::axis_end() const {
    const std::size_t place = measured_.size() * 999 / 1000;
    const double mark = std::max({measured_[place], modelled_[place], 0.01}) / axis_marks;
    const double unit = std::pow(10, std::floor(std::log10(mark)));
    return std::ceil(mark / unit) * unit * axis_marks;
}

std::string comparison::text_plot() const {
    constexpr int rows = 20;
    constexpr int columns = 70;
    std::vector<std::string> grid(rows + 1, std::string(columns + 1, ' '));
    for (int column = 0; column <= columns; ++column) {
        const auto cell = [&](const std::vector<double>& times) -> char& {
            return grid[std::lround(rows * share_up_to(times, axis_end() * column / columns))]
                       [column];
        };
        cell(measured_) = 'o';
        cell(modelled_) = cell(modelled_) == 'o' ? '*' : 'x';
    }
    std::string text = "Share of requests served within a time: o measured, x modelled, * both\n";
    for (int row = rows; row >= 0; --row) {
        grid[row].erase(grid[row].find_last_not_of(' ') + 1);
        text += fmt::format("{:>5} |{}\n",
                            row % 4 == 0 ? fmt::format("{} %", 100 * row / rows) : "", grid[row]);
    }
    text += fmt::format("      +{}\n       0", std::string(columns + 1, '-'));
    for (int mark = 1; mark <= axis_marks; ++mark) {
        text += fmt::format("{:>{}g}", axis_end() * mark / axis_marks, columns / axis_marks);
    }
    return text + " ms\n";
}

std::string comparison::svg_plot(std::string_view title) const {
    constexpr int width = 600;
    constexpr int height = 320;
    std::string svg = fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="-60 -40 690 410" font-family="sans-serif" font-size="13">
<rect x="-60" y="-40" width="690" height="410" fill="white"/>
<text y="-16" font-size="15">{}: demerit {:.3f} ms</text>
<text x="300" y="360" text-anchor="middle">Service time, ms</text>
)",
        xml_text(title), demerit);
    for (int mark = 0; mark <= axis_marks; ++mark) {
        const int x = width * mark / axis_marks;
        const int y = height - height * mark / axis_marks;
        svg += fmt::format(
            R"(<path d="M{0} 0V{2}M0 {1}H{3}" stroke="#ddd"/><text x="{0}" y="338" text-anchor="middle">{4:g}</text>)"
            R"(<text x="-8" y="{1}" dy="4" text-anchor="end">{5} %</text>)"
            "\n",
            x, y, height, width, axis_end() * mark / axis_marks, 100 * mark / axis_marks);
    }
    const auto draw = [&](const std::vector<double>& times, const char* name, double mean,
                          const char* style, int y) {
        svg += fmt::format(
            R"(<text x="420" y="{0}" dy="4">{1}, mean {2:.2f} ms</text><path fill="none" {3} d="M380 {0}h32M)",
            y, name, mean, style);
        for (int x = 0; x <= width; x += 2) {
            svg += fmt::format(" {} {:.1f}", x,
                               height * (1 - share_up_to(times, axis_end() * x / width)));
        }
        svg += "\"/>\n";
    };
    draw(measured_, "Measured", measured_mean, R"(stroke="#9bd" stroke-width="5")", 274);
    draw(modelled_, "Modelled", modelled_mean, R"(stroke="#a20" stroke-width="1.5")", 296);
    return svg + "</svg>\n";
}

}  // namespace platter::detail
