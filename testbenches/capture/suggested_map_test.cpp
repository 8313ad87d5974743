// The map that an error suggests must give what the lines give under their own names.
#include "analyser_files.h"
#include "captures.h"

#include <fmt/core.h>

#include <regex>

namespace platter::test {
namespace {

using testing::HasSubstr;

class SuggestedMap : public CaptureTest {
protected:
    using renames = std::vector<std::pair<std::string, std::string>>;

    void take(const std::string& scenario, const std::string& bus, const std::string& options) {
        bus_ = " --quiet --bus " + bus;
        record(scenario, "--vcd-bits " + options);
        table_ = table_of(folder.text("run.vcd"), 1);
        folder.write("own.csv", saleae_csv(table_));
        own_ = check("own.csv" + bus_).report;
        ASSERT_GT(own_["commands"].size() + own_["sectors"].size(), 0);
    }

    /// The lines whose own names match `inverted` get the other polarity.
    void expect_same_under(const renames& names, const std::string& inverted) const {
        line_table table = table_;
        for (std::size_t line = 0; line < table.names.size(); ++line) {
            std::string& name = table.names[line];
            if (std::regex_match(name, std::regex(inverted))) {
                for (auto& [time, levels] : table.rows) {
                    levels[line] ^= 1;
                }
            }
            for (const auto& [from, to] : names) {
                name = std::regex_replace(name, std::regex(from), to);
            }
        }
        folder.write("a.csv", saleae_csv(table));
        const json mapped = follow_advice("a.csv" + bus_);
        for (const char* key : {"commands", "sectors", "seeks", "violations", "rules", "notes"}) {
            EXPECT_EQ(mapped.value(key, json()), own_.value(key, json()))
                << key << folder.text("map.json");
        }
    }

    json follow_advice(const std::string& arguments) const {
        const run_outcome refused = check(arguments);
        EXPECT_EQ(refused.status, 2);
        EXPECT_THAT(refused.output, HasSubstr("are a guess, and so is each polarity"));
        folder.write("map.json", map_in(refused.output));
        const run_outcome checked = check(arguments + " --map map.json");
        EXPECT_LT(checked.status, 2) << checked.output;
        return checked.report;
    }

private:
    std::string bus_;
    line_table table_;
    json own_;
};

TEST_F(SuggestedMap, ScsiLinesInEitherPolarity) {
    ASSERT_NO_FATAL_FAILURE(take("scsi-disconnect", "scsi1", "--vcd-only scsi"));
    for (const std::string inverted : {"", ".*", "db.*", "bsy_n|io_n"}) {
        expect_same_under({{"db_n_", "DB"}, {"_n$", ""}}, inverted);
    }
    expect_same_under({{"db_n_", "D"}, {"dbp", "DP"}, {"_n$", ""}, {"^(.)", "SCSI_$1"}}, ".*");
    expect_same_under({{"db_n_(.)", "data[$1]"}, {"dbp", "parity"}, {"_n$", "_i"}}, ".*");
    expect_same_under({{"db_n_", "DB"}, {"cd", "C/D"}, {"io", "I/O"}, {"_n$", ""}, {"^(.)", "!$1"}},
                      "");
    expect_same_under({{"db_n_", "SD"}, {"bsy", "BUSY"}, {"_n$", ""}, {"^(.)", "n$1"}}, "");
}

TEST_F(SuggestedMap, AWideBus) {
    ASSERT_NO_FATAL_FAILURE(take("scsi2-tagged-queue", "scsi2", "--vcd-only scsi"));
    expect_same_under({{"db_n_", "DB"}, {"_n$", ""}}, ".*");
}

TEST_F(SuggestedMap, AnSt506Cable) {
    ASSERT_NO_FATAL_FAILURE(
        take("first-sector", "st506", "--vcd-only st506 --vcd-skip st506.data1 --vcd-to 2ms"));
    const renames names{{"select_n_(.)", "DS$1"}, {"head_n_(.)", "HEAD SELECT 2^$1"},
                        {"direction_in", "DIR"},  {"write_gate", "WG"},
                        {"track0", "TRK00"},      {"read_data", "MFM_RD"},
                        {"write_data", "WDATA"},  {"_n$", ""}};
    expect_same_under(names, "");
    expect_same_under(names, ".*_n.*");
}

TEST_F(SuggestedMap, AWrenCable) {
    ASSERT_NO_FATAL_FAILURE(take("wren-sector", "wren",
                                 "--vcd-only wren --vcd-skip wren.data1,wren.data2,"
                                 "wren.data0.index_n,wren.data0.byte_clock_n --vcd-to 2ms"));
    expect_same_under({{"select_n_", "DS"}, {"head_n_", "HS"}, {"_n$", ""}, {"^(.)", "wren_$1"}},
                      ".*_n.*");
}

TEST_F(SuggestedMap, AVectorOfASimulationThroughAPipe) {
    const json run = record("scsi-single-command", "--vcd-only scsi");
    folder.run("sed 's/db_n /data /; s/_n / /' run.vcd > a.vcd");
    EXPECT_EQ(difference_between(follow_advice("a.vcd --bus scsi1"), run), "");
    EXPECT_THAT(folder.run("cat a.vcd | platter check /dev/stdin --bus scsi1").output,
                HasSubstr(R"("db_n": "scsi.data",)"));
    folder.run("sed 's/db_n /data /' run.vcd > a.vcd");
    EXPECT_THAT(check("a.vcd --bus scsi1").output, HasSubstr(R"({"db_n": "scsi.data"})"));
}

}  // namespace
}  // namespace platter::test
