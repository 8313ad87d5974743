#include <platter/base/detail/text.h>
#include <platter/base/detail/time_units.h>
#include <platter/system/detail/xml_text.h>
#include <platter/system/report.h>

#include <fmt/core.h>

namespace platter {
namespace {

using detail::xml_text;

class junit_suite {
public:
    explicit junit_suite(std::string_view name) : name_(xml_text(name)) {}

    /// It has passed if there are no `failures`.
    void add(std::string_view name, duration time, const std::vector<std::string>& failures) {
        open(name, time);
        if (!failures.empty()) {
            ++failures_;
            cases_ += fmt::format("<failure message=\"{}\">", xml_text(failures.front()));
            for (const std::string& line : failures) {
                cases_ += xml_text(line) + "\n";
            }
            cases_ += "</failure>";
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
        cases_ += fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.6f}">)", name_,
                              xml_text(name), detail::in_ns(time) * 1e-9);
    }

    std::string name_;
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
    junit_suite suite(results.name);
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
