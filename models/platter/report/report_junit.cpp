#include <platter/base/detail/text.h>
#include <platter/base/detail/time_units.h>
#include <platter/report/detail/xml_text.h>
#include <platter/report/report.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter {
namespace {

using detail::xml_text;

/// Jenkins takes what follows the last dot for the class, and the rest for its package.
std::string class_of(std::string name) {
    constexpr std::string_view ending = ".json";
    if (const std::size_t stem = name.size() - ending.size();
        name.size() > ending.size() && detail::lower_case(name.substr(stem)) == ending) {
        name.resize(stem);
    }
    std::replace(name.begin(), name.end(), '.', '_');
    return "platter." + name;
}

class junit_suite {
public:
    /// `footnote` ends the text of each failure.
    junit_suite(std::string_view name, std::string_view footnote)
        : name_(xml_text(name)),
          class_(xml_text(class_of(std::string(name)))),
          footnote_(xml_text(footnote)) {}

    /// It has passed if there are no `failures`.
    void add(std::string_view name, duration time, const std::vector<std::string>& failures) {
        open(name, time);
        if (!failures.empty()) {
            ++failures_;
            cases_ += fmt::format("<failure message=\"{}\">", xml_text(failures.front()));
            for (const std::string& line : failures) {
                cases_ += xml_text(line) + "\n";
            }
            cases_ += footnote_ + "</failure>";
        }
        cases_ += "</testcase>\n";
    }

    void skip(std::string_view name, std::string_view why) {
        open(name, 0ns);
        ++skipped_;
        cases_ += fmt::format("<skipped message=\"{}\"/></testcase>\n", xml_text(why));
    }

    std::string document(duration time) const {
        return fmt::format(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
            "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\" skipped=\"{}\" "
            "time=\"{:.6f}\">\n{}  </testsuite>\n</testsuites>\n",
            name_, tests_, failures_, skipped_, detail::in_ns(time) * 1e-9, cases_);
    }

private:
    void open(std::string_view name, duration time) {
        ++tests_;
        cases_ += fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.6f}">)", class_,
                              xml_text(name), detail::in_ns(time) * 1e-9);
    }

    std::string name_;
    std::string class_;
    std::string footnote_;
    std::string cases_;
    std::size_t tests_ = 0;
    std::size_t failures_ = 0;
    std::size_t skipped_ = 0;
};

void add_rule(junit_suite& suite, const rule_record& rule, const report& results) {
    const std::string_view id = rule.count.checked->id;
    if (rule.count.checks == 0) {
        suite.skip(id, rule.not_checked.empty() ? "not checked in this run" : rule.not_checked);
    } else if (rule.count.violations > 0 && !rule.fails()) {
        suite.skip(id, fmt::format("{}, {}", detail::counted(rule.count.violations, "violation"),
                                   rule.waived ? "waived" : "only a warning"));
    } else {
        std::vector<std::string> failures;
        for (const verify::violation& found : results.violations) {
            if (found.rule == id) {
                failures.push_back(to_string(found));
            }
        }
        suite.add(id, 0ns, failures);
    }
}

}  // namespace

std::string to_junit(const report& results) {
    junit_suite suite(results.name, results.repeat.empty() ? "" : "To repeat: " + results.repeat);
    suite.add("run", 0ns,
              results.problem ? std::vector{*results.problem} : std::vector<std::string>{});
    for (std::size_t number = 0; number < results.steps.size(); ++number) {
        const step_record& step = results.steps[number];
        const std::string name = fmt::format("step {}: {}", number, step.kind);
        if (step.start) {
            suite.add(name, step.end.value_or(results.sim_time) - *step.start, step.failures);
        } else {
            suite.skip(name, "the run ended before it");
        }
    }
    for (const requirement_record& tried : results.requirements) {
        const std::string name = fmt::format("step {}: {}", tried.step, tried.id);
        if (tried.outcome == requirement_record::result::skipped) {
            suite.skip(name, tried.reason);
        } else {
            suite.add(
                name, 0ns,
                tried.reason.empty() ? std::vector<std::string>{} : std::vector{tried.reason});
        }
    }
    for (const rule_record& rule : results.rules) {
        add_rule(suite, rule, results);
    }
    return suite.document(results.sim_time);
}

}  // namespace platter
