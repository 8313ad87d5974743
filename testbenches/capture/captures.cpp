#include "captures.h"

#include <platter/capture/detail/signal_index.h>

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

class change_list : public capture::detail::level_sink {
public:
    void on_instant(duration now, const capture::detail::levels& cables) override {
        text += fmt::format("{}={:x}{} ", now.count(), cables[0].asserted & ~cables[0].unknown,
                            cables[0].unknown != 0 ? fmt::format("?{:x}", cables[0].unknown) : "");
    }
    void on_end(duration now) override { text += fmt::format("end@{} ", now.count()); }

    std::string text;
};

}  // namespace

std::string changes_in(
    const std::function<std::unique_ptr<capture::detail::capture_reader>()>& open,
    const std::string& name) {
    try {
        const auto reader = open();
        auto bits = capture::detail::signal_index(reader->header()).bits_of(name);
        for (std::size_t bit = 0; bit < bits.size(); ++bit) {
            bits[bit].line = 1U << bit % 32;
        }
        change_list list;
        reader->set_period(duration{10});
        reader->play(bits, 1, list);
        for (const std::string& note : reader->notes()) {
            list.text += "(" + note + ")";
        }
        return list.text;
    } catch (const input_error& error) {
        return error.what();
    }
}

std::string changes_in_text(const std::string& text, const std::string& file,
                            const std::string& name) {
    const auto read_by = [&](std::size_t step) {
        return changes_in([&] { return capture::detail::open_text(text_source(text, step), file); },
                          name);
    };
    std::string whole = read_by(1 << 20);
    EXPECT_EQ(read_by(1), whole);
    return whole;
}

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

std::string map_in(const std::string& output) {
    return output.substr(std::min(output.rfind("\n{\n"), output.size()));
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
