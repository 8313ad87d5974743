// Traces as programs write them, and as spreadsheets save them.
#include <platter/replay/detail/block_trace.h>

#include "refusal.h"
#include "support/files.h"

#include <random>

namespace platter::test {
namespace {

/// Each request as "R 564347 2 14095.5 us 13.876 ms", or else the refusal from its line on.
std::string requests_in(const std::string& text) {
    const scratch_folder folder;
    std::string listed;
    const std::string message = refusal([&] {
        for (const auto& request : detail::read_block_trace(folder.write("t", text), 2'000'000)) {
            listed += std::string(request.writes ? "W " : "R ") + std::to_string(request.lba) +
                      " " + std::to_string(request.blocks) + " " + to_string(request.service) +
                      " " + to_string(request.idle) + ";";
        }
    });
    return listed.empty() ? message.substr((folder / "t").string().size()) : listed;
}

TEST(Trace, MeansTheSameHoweverItIsSaved) {
    for (const char* text : {
             "R Miss  564347     2     14095.500     13876.000",
             "R\tMiss\t\t564347\t2\t\t14095.5\t13876",
             "R, Miss, 564347, 2, 14095.5, 13876",
             "R;;564347;2;14095,5;13876",
             "R\t\t564347\t2\t14095,5\t13876",
             "R Miss 564347 2 14095,5 13876",
             "Read,,564347,2,\"14095,5\",13876,,",
             R"("READ";"a; b";564.347;2,00;14.095,5;13.876)",
             R"(,R,Cache miss,"564,347",2,"14,095.50","13,876")",
             "R;;0x89c7b;2h;14 095,5;1,3876E+04",
             ("Trace of 2 drives, 1994\n;;;;;\nOp;Note;LBA;Blocks;Service;Idle\n"
              "R;;564347;2;14095,5;13876\n;;;;;"),
             "R,\"two\nlines\",564347,2,14095.5,13876\nTotal,,,2,14095.5,13876",
             "R,a&amp;b\tc,564347,2,14095.5,13876",
             "Op,Note,LBA,Count,Service,Idle\n,,,blocks,[ms],ms\nR,,564347,2,14.0955,13.876",
             "# Op Kind Block Count Service(ms) Idle(ms)\nR x 564347 2 14.0955 13.876",
             "# Six words of mine, in ms\nR x 564347 2 14095.5 13876",
             "#,Op,Block,Count,Service (ms),Idle (ms)\n1,R,564347,2,14.0955,13.876",
             "sep=;\nA;B;C;D;E;F\nR;;564347;2;14095,5;13876",
             ("Idle (ms),BlockCount,Host,R/W,Service time (s),First block\n"
              "13.876,2,a,R,0.0140955,564347"),
         }) {
        EXPECT_EQ(requests_in(text), "R 564347 2 14.0955 ms 13.876 ms;") << text;
    }
    EXPECT_EQ(requests_in("Write;;1;2;3,500;4\nw;;1;2;3;"), "W 1 2 3.5 us 4 us;W 1 2 3 us 0 ns;");
    // Only a mark of thousands can stand in a block's number.
    EXPECT_EQ(requests_in("R;0;564.347;2;14.095;13.876"), "R 564347 2 14.095 ms 13.876 ms;");
}

TEST(Trace, ColumnsNeverShiftInSilence) {
    for (const auto& [text, cause] : {
             std::pair{"R;564347;2;14095,5;13876", ":1: it has 5 fields"},
             {"R Miss 564347 2 14095,5", ":1: it has"},
             {"R,,564347,2,14095,5,13876", ":1: it has 7 fields"},
             {"R\t\t564347\t2\t14095\t13876\t7", ":1: it has 7 fields"},
             {"R;Miss;;2;14095;13876",
              "first block must be a whole number from 0 to 1999999, not an empty"},
             {"R;Miss;1;2,5;14095;13876", "the count must be a whole number"},
             {"R;;1;2;3;\nR;;1;2;3;4", ":2: line 1 has no idle time"},
             {"R,,1,2,\"4,095\",0", "could be 4095 or 4.095"},
             {"R,564347,2,14095,13876,", ":1: its columns seem shifted"},
             {"R,564347,2,14095,370,13876", ":1: its columns seem shifted"},
             {"R;;564347;2;14.095;13.876", "could be 14.095 or 14095"},
             {"Op LBA Count Service Idle\nms ms\nR 1 2 3 4", ":2: a row of units must have"},
             {"X;;1;2;3;4\nR;;1;2;3;4", ":1: a request is R or W"},
             {"R;;1\nR;;1;2;3;4", ":1: it has 3 fields"},
             {"A;B;Count;LBA;E;F\nR;;1;2;3;4", ":1: \"LBA\" is column 4, but belongs in column 3"},
             {"Op;LBA;Bytes;Service;Idle\nR;1;512;3;4", ":1: \"Bytes\" must be in blocks"},
             {"Op,LBA,Count,Service,Idle\nR,1,2,3,5,4",
              ":2: it has 6 fields, but there are 5 titles"},
         }) {
        EXPECT_THAT(requests_in(text), HasSubstr(cause)) << text;
    }
}

TEST(Trace, RandomChangesAreReadOrRefusedByLine) {
    const std::string whole =
        "Op;Note;LBA;Blocks;Service (ms);Idle\nR;;564;2;1.409,5;13\nW x 1 2 3.5 4\n";
    const std::string letters = ";,.\t \"#\n0e-R\xa0";
    std::mt19937 random(1);
    unsigned read = 0;
    for (int round = 0; round < 2000; ++round) {
        std::string text = whole.substr(round % 2 == 0 ? 0 : whole.find('\n'));
        for (std::size_t edits = 1 + random() % 4; edits > 0; --edits) {
            text.replace(random() % text.size(), random() % 3, 1,
                         letters[random() % letters.size()]);
        }
        const std::string result = requests_in(text);
        ASSERT_THAT(result, testing::ContainsRegex("^(:[0-9]*:? |[RW] )")) << text;
        read += result[0] == ':' ? 0 : 1;
    }
    EXPECT_GT(read, 20);
}

}  // namespace
}  // namespace platter::test
