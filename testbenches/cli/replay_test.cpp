// platter replay, and the drive files of docs/drives.md.
#include "support/scenario_runs.h"

#include <gmock/gmock.h>

namespace platter::test {
namespace {

using testing::HasSubstr;

/// 10 ms a revolution and 100 us a sector, with every track's first sector at index.
json plain_drive(const char* changes = "{}") {
    json drive = json::parse(R"({
        "name": "<plain>", "like": "generic-scsi", "heads": 2, "rpm": 6000,
        "zones": [{"cylinders": 500, "sectors": 100, "track_skew": 0, "cylinder_skew": 0}],
        "seek": {"table": [[1, "2ms"], [11, "3ms"]], "head_switch": "1ms",
                 "formulas": [{"from": 100, "base": "3ms", "per_root": "100us", "per_cylinder": "5us"}]},
        "cache": {"segments": 1, "segment_bytes": 131072, "look_ahead": 0},
        "overheads": {"read_hit": "1ms", "read_miss": "500us", "write": "700us"}})");
    drive.merge_patch(json::parse(changes));
    return drive;
}

run_outcome replay(const scratch_folder& folder, const json& drive, const std::string& trace,
                   const std::string& options = "") {
    folder.write("drive.json", drive.dump());
    folder.write("run.trace", trace);
    return run_and_report(folder, "platter replay run.trace --drive drive.json " + options);
}

/// In ms. A first request, of block 99, ends at index and is left out.
std::vector<double> times_of(const char* changes, const std::string& trace) {
    const run_outcome run =
        replay(scratch_folder(), plain_drive(changes), "R - 99 1 0 0\n" + trace);
    EXPECT_EQ(run.status, 0) << run.output;
    std::vector<double> times;
    for (std::size_t i = 1; i < run.report.value("requests", json::array()).size(); ++i) {
        times.push_back(run.report["requests"][i]["modelled_ns"].get<double>() * 1e-6);
    }
    return times;
}

auto are_near(const std::vector<double>& times) {
    return testing::Pointwise(testing::DoubleNear(0.09), times);
}

// The sector that comes 0.1 ms after the heads is met, and the one 0.1 ms before them is missed.
TEST(DriveFile, ASeekTakesTheTimeOfItsTableOrFormula) {
    for (const auto& [cylinder, tenths] : {std::pair{1, 20}, {6, 25}, {50, 30}, {400, 70}}) {
        const int sector = 5 + tenths + 2;
        for (const int early : {0, 2}) {
            EXPECT_THAT(
                times_of("{}", "R - " + std::to_string(cylinder * 200 + sector - early) + " 1 0 0"),
                are_near({(sector - early + 1) * 0.1 + early * 5}))
                << cylinder;
        }
    }
}

TEST(DriveFile, AWriteWaitsToSettle) {
    EXPECT_THAT(times_of("{}", "W - 229 1 0 0"), are_near({2.95}));
    EXPECT_THAT(times_of(R"({"seek": {"write_settle": "500us"}})", "W - 229 1 0 0"),
                are_near({12.95}));
    EXPECT_THAT(times_of(R"({"seek": {"write_settle": "-500us"}})", "W - 224 1 0 0"),
                are_near({2.45}));
    EXPECT_THAT(times_of(R"({"seek": {"write_head_switch": "2ms"}})", "W - 120 1 0 0"),
                are_near({12.05}));
    EXPECT_THAT(times_of(R"({"seek": {"least_before_write": "1ms"}})", "W - 15 1 0 0"),
                are_near({11.55}));
}

TEST(DriveFile, SkewsReservedSectorsAndSlipsPlaceABlock) {
    // Block 99 is sector 49 of head 1, which ends 5 + 10 + 50 sectors after index. With track 2
    // slipped, block 170 is sector 20 of cylinder 1, head 1: it ends at 5 + 10 + 30 + 10 + 21.
    EXPECT_THAT(
        times_of(
            R"({"zones": [{"cylinders": 500, "sectors": 100, "track_skew": 10, "cylinder_skew": 30,
        "first_sector": 5, "reserved_sectors": 50, "spare_tracks": 1, "slipped_tracks": [2]}]})",
            "R - 170 1 0 0"),
        are_near({11.1}));
}

TEST(DriveFile, TheCacheLooksAheadAsFarAsItIsTold) {
    const char* trace = "R - 150 10 0 50000\nR - 199 1 0 0\nR - 260 1 0 0";
    const auto hits = [&](const char* changes) {
        const std::vector<double> times = times_of(changes, trace);
        return std::count_if(times.begin(), times.end(), [](double time) { return time < 1.2; });
    };
    EXPECT_EQ(hits(R"({"cache": {"look_ahead": 39}})"), 0);
    EXPECT_EQ(hits(R"({"cache": {"look_ahead": 40}})"), 1);
    EXPECT_EQ(hits(R"({"cache": {"look_ahead": 101}})"), 2);
    EXPECT_EQ(hits(R"({"cache": {"look_ahead": 101, "look_ahead_within": "cylinder"}})"), 1);
}

TEST(DriveFile, AHitCostsItsOverheadsAndItsSectors) {
    const std::vector<double> times = times_of(
        R"({"cache": {"segments": 2, "write_segment": true, "keeps_writes": true},
            "overheads": {"read_hit": {"after_read": "1ms", "after_write": "2ms"}, "read_sector": "200us",
                          "data_preparation": "300us", "read_completion": "400us"}})",
        "W - 5000 4 0 0\nR - 5000 4 0 0\nR - 99 1 0 0");
    EXPECT_THAT(std::vector(times.begin() + 1, times.end()), are_near({3.5, 1.9}));
}

TEST(DriveFile, ItsModePagesAndCapacityTellOfItsOwnGeometry) {
    const run_outcome run = run_scenario(scratch_folder(), json::parse(R"({
        "system": {"bus": "scsi2", "hosts": [{"disconnect": true}], "targets": [{"model": "hp-c2247a"}]},
        "steps": [{"write": {"lba": 664799, "data": "aa"}}, {"write": {"lba": 9, "data": "bb"}},
                  {"cdb": "25 00 00 00 00 00 00 00 00 00", "expect": {"data_in": "00 1f 5a cf 00 00 02 00"}},
                  {"cdb": "25 00 00 0a 24 df 00 00 01 00", "expect": {"data_in": "00 0a 24 df 00 00 02 00"}},
                  {"cdb": "1a 08 04 00 0a 00", "expect": {"data_in": "1b 00 10 00 04 16 00 08 03 0d"}}]})"));
    EXPECT_EQ(run.status, 0) << run.output;
}

TEST(DriveFile, NoOutputOverwritesAFileThatItIsLike) {
    const scratch_folder folder;
    const std::string base = plain_drive().dump();
    folder.write("base.json", base);
    folder.write("child.json", R"({"name": "child", "like": "base.json", "wide": true})");
    folder.write("run.trace", "R - 0 1 0 0");
    folder.write("run.json", R"({
        "system": {"bus": "scsi2", "hosts": [{"wide": true}], "targets": [{"model": "child.json", "id": 12}]},
        "steps": [{"cdb": "12 00 00 00 08 00", "expect": {"data_in": "00 00 02 02 1f 00 00 3a"}}]})");
    EXPECT_EQ(folder.run("platter run run.json --vcd run.vcd").status, 0);
    for (const std::string command : {"run run.json", "replay run.trace --drive child.json",
                                      "check run.vcd --bus scsi2 --profile run.json"}) {
        EXPECT_EQ(folder.run("platter " + command + " --report base.json").status, 2) << command;
    }
    EXPECT_EQ(folder.text("base.json"), base);

    folder.write("base.json", plain_drive(R"({"rpm": 0})").dump());
    EXPECT_THAT(folder.run("platter run run.json").output, HasSubstr("base.json:1: rpm"));
}

TEST(DriveFile, AMistakeIsNamed) {
    for (
        const auto& [changes, cause] : {
            std::pair{R"({"like": "drive.json"})", "go round in a circle"},
            {R"({"like": "st412"})", "interface"},
            {R"({"seek": {"table": [[2, "1ms"]]}})", "seek.table[0][0]"},
            {R"({"seek": {"table": [], "formulas": []}})", "no seek time"},
            {R"({"seek": {"write_settle": "-3ms"}})", "from -2 ms to 0"},
            {R"({"cache": {"write_segment": true}})", "no segment for reads"},
            {R"({"overheads": {"red_hit": "1ms"}})", "read_hit"},
            {R"({"zones": [{"cylinders": 9, "sectors": 9, "slipped_tracks": [1]}]})",
             "spare_tracks"},
            {R"({"zones": [{"cylinders": 1, "sectors": 4, "reserved_sectors": 7}], "spare_sectors": 3})",
             "no room"},
        }) {
        const run_outcome run = replay(scratch_folder(), plain_drive(changes), "R - 0 1 0 0");
        EXPECT_EQ(run.status, 2) << changes;
        EXPECT_THAT(run.output, HasSubstr(cause));
    }
}

TEST(Replay, TheDemeritComparesDistributionsAndTheDeviationRequests) {
    const scratch_folder folder;
    // The model takes 10, 1.1 and 3.1 ms, or nearly.
    const run_outcome first =
        replay(folder, plain_drive(), "R - 99 1 0 0\nR - 99 1 0 0\nR - 240 1 0 0");
    const auto ours = [&](std::size_t i) {
        return first.report["requests"][i]["modelled_ns"].get<double>() / 1000;
    };
    const auto line = [](const char* request, double time) {
        return request + std::to_string(time) + " 0\r\n";
    };
    const run_outcome run =
        replay(folder, plain_drive(),
               "# Swapped, and 0.5 ms slower.\r\n\r\n" + line("r,x,99,1,", ours(0) + 500) +
                   line("R\t-\t99\t1\t", ours(2) + 500) + line("R - 240 1 ", ours(1) + 500),
               "--plot plot.svg");
    EXPECT_NEAR(run.report["demerit_ns"].get<double>(), 500'000, 2);
    EXPECT_NEAR(run.report["error_deviation_ns"].get<double>(),
                (ours(2) - ours(1)) * 1000 * std::sqrt(2.0 / 3), 2);
    EXPECT_THAT(run.output, HasSubstr("Demerit: 0.500 ms"));
    EXPECT_EQ(folder.run("xmllint --noout plot.svg").status, 0);
}

TEST(Replay, ABadTraceGetsItsLineAndCause) {
    for (const auto& [trace, cause] : {
             std::pair{"", "run.trace: it has no request"},
             {"R - 0 1 0 0\n\nR - 0 1 0", "run.trace:3: it has 5 fields"},
             {"X - 0 1 0 0", "R or W"},
             {"R - 100000 1 0 0", "from 0 to 99999"},
             {"R - 99999 2 0 0", "from 1 to 1"},
             {"R - 0 1 nan 0", "service time"},
             {"R - 0 1 0 -1", "idle time"},
         }) {
        const run_outcome run = replay(scratch_folder(), plain_drive(), trace);
        EXPECT_EQ(run.status, 2);
        EXPECT_THAT(run.output, HasSubstr(cause));
    }
    EXPECT_EQ(replay(scratch_folder(), plain_drive(), "R - 0 1 0 0", "--plot run.trace").status, 2);
}

TEST(Replay, TheHpC2247aMatchesItsRealTrace) {
    const path trace = shared_folder() / "data/drive-traces/hp_c2247a.trace";
    if (!exists(trace)) {
        GTEST_SKIP() << "there is no " << trace;
    }
    const run_outcome run = run_and_report(
        scratch_folder(), "platter replay --drive hp-c2247a '" + trace.string() + "'");
    ASSERT_EQ(run.status, 0) << run.output;
    EXPECT_EQ(run.report["measured_mean_ns"].get<int>() / 100'000, 152);
    EXPECT_LT(run.report["demerit_ns"], 300'000);
    EXPECT_LT(run.report["error_deviation_ns"], 2'600'000);
}

}  // namespace
}  // namespace platter::test
