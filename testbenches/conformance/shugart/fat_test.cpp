// A file system through the whole system, judged by dosfstools and mtools.
#include "support/scenario_runs.h"

#include <gtest/gtest.h>

namespace platter::test {
namespace {

void format_and_write_fat(const json& size, std::size_t file_bytes, const std::string& level) {
    const scratch_folder folder;
    const int blocks = size["cylinders"].get<int>() * size["heads"].get<int>() * 17;
    folder.write("file.bin", random_bytes(file_bytes));
    const auto made = folder.run("truncate -s " + std::to_string(blocks * 512) +
                                 " fat.img && mkfs.fat -r 16 -s 4 -a fat.img && "
                                 "MTOOLS_SKIP_CHECK=1 mcopy -i fat.img file.bin ::FILE.BIN");
    ASSERT_EQ(made.status, 0) << made.output;

    const json drive{
        {"model", write_drive(folder, "st412", size)}, {"formatted", false}, {"save", "saved.img"}};
    const json steps = json::parse(R"([{"format": {"interleave": 2}},
                                       {"write": {"lba": 0, "file": "fat.img"}}])");
    const run_outcome run = run_scenario(
        folder, {{"system", shugart_system(drive)}, {"steps", steps}}, "--level " + level);
    ASSERT_EQ(run.status, 0) << run.output;

    const auto judged = folder.run(
        "fsck.fat -n saved.img && MTOOLS_SKIP_CHECK=1 mcopy -i saved.img ::FILE.BIN back.bin && "
        "cmp back.bin file.bin && cmp saved.img fat.img");
    EXPECT_EQ(judged.status, 0) << judged.output;
}

TEST(ShugartFat, PassesThroughThePinsOfASmallDrive) {
    format_and_write_fat({{"cylinders", 4}, {"heads", 2}}, 40'000, "pins");
}

TEST(ShugartFat, FillsAWholeSt412AtTlm) {
    format_and_write_fat({{"cylinders", 306}, {"heads", 4}}, 10'000'000, "tlm");
}

}  // namespace
}  // namespace platter::test
