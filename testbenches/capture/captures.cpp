#include "captures.h"

#include <fmt/core.h>

#include <sstream>

namespace platter::test {
namespace {

class string_source : public capture::detail::byte_source {
public:
    string_source(std::string text, std::size_t step) : text_(std::move(text)), step_(step) {}

    std::size_t read(char* into, std::size_t most) override {
        const std::size_t count = text_.copy(into, std::min(most, step_), at_);
        at_ += count;
        return count;
    }

private:
    std::string text_;
    std::size_t step_;
    std::size_t at_ = 0;
};

}  // namespace

std::unique_ptr<capture::detail::byte_source> text_source(std::string text, std::size_t step) {
    return std::make_unique<string_source>(std::move(text), step);
}

std::string resampled(const std::string& vcd, std::int64_t from, std::int64_t to,
                      std::int64_t period) {
    std::istringstream lines(vcd);
    std::string text;
    for (std::string line; std::getline(lines, line);) {
        if (line.empty() || line[0] != '#') {
            text += line + "\n";
            continue;
        }
        const std::int64_t time = std::stoll(line.substr(1));
        if (time > to) {
            return text + fmt::format("#{}\n", to - from + period - 1);
        }
        text +=
            time > from ? fmt::format("#{}\n", (time - from + period - 1) / period * period) : "";
    }
    return text;
}

std::vector<json> column(const json& list, const std::string& key) {
    std::vector<json> values;
    for (const json& entry : list) {
        values.push_back(entry.at(key));
    }
    return values;
}

json rule_in(const json& report, const std::string& id) {
    for (const json& rule : report.at("rules")) {
        if (rule.at("rule") == id) {
            return rule;
        }
    }
    return {};
}

json page_data(const std::string& html) {
    const std::size_t from = html.find('>', html.find("<script id=\"data\"")) + 1;
    return json::parse(html.substr(from, html.find("</script", from) - from));
}

json CaptureTest::record(const std::string& scenario, const std::string& options) const {
    const run_outcome run =
        run_and_report(folder, "platter run " + scenario + " --vcd run.vcd " + options);
    EXPECT_LT(run.status, 2) << run.output;
    return run.report;
}

}  // namespace platter::test
