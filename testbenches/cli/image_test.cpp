// `platter image`
#include "support/scenario_runs.h"

#include <gmock/gmock.h>

namespace platter::test {
namespace {

using testing::HasSubstr;

TEST(ImageCommand, ConvertsEachWayAndDescribesWhatItMade) {
    const scratch_folder folder;
    const std::string drive = write_drive(folder, "st412", {{"cylinders", 5}});
    folder.write("in.img", random_bytes(5 * 4 * 32 * 256));
    const auto outcome = folder.run(
        "platter image convert in.img disk.emu --sector-bytes 256 "
        "--interleave 4 --drive " +
        drive +
        " && platter image info disk.emu && platter image convert "
        "disk.emu out.img && cmp in.img out.img");
    EXPECT_EQ(outcome.status, 0) << outcome.output;
    for (const char* fact : {"5 cylinders, 4 heads", "shugart-1610-3, 32 sectors of 256 bytes",
                             "Interleave: 4", "640 sectors", "cannot hold the interleave"}) {
        EXPECT_THAT(outcome.output, HasSubstr(fact));
    }
}

TEST(ImageCommand, ListsTheBadSectorsThatARunLeft) {
    const scratch_folder folder;
    const json drive{{"model", write_drive(folder, "st412", {{"cylinders", 3}})},
                     {"formatted", false},
                     {"save", "disk.emu"}};
    const json steps = json::parse(R"([{"cdb": "06 00 00 00 01 00"}, {"cdb": "07 00 00 11 01 00"},
        {"fault": {"kind": "error_burst", "lba": 9, "bits": 5}}])");
    run_scenario(folder, {{"system", shugart_system(drive)}, {"steps", steps}}, "--level tlm");
    const auto outcome = folder.run("platter image info disk.emu");
    for (const char* line :
         {"cylinder 0, head 0, sector 9: a correctable error burst of 5 bits",
          "cylinder 0, head 1: flagged bad", "cylinder 0, head 2 to cylinder 2, head 3: no ID"}) {
        EXPECT_THAT(outcome.output, HasSubstr(line));
    }
}

}  // namespace
}  // namespace platter::test
