#include <platter/base/bytes.h>
#include <platter/base/detail/text.h>
#include <platter/base/detail/time_units.h>

#include "refusal.h"

namespace platter::test {
namespace {

using namespace platter::detail;

TEST(Hex, ReadsEitherCaseAndWritesLowerCase) {
    EXPECT_EQ(from_hex(" A1fe\t0C\r\n"), (bytes{0xa1, 0xfe, 0x0c}));
    EXPECT_EQ(to_hex({0xa1, 0xfe, 0x0c}), "a1 fe 0c");
    EXPECT_EQ(from_hex(""), bytes{});
    EXPECT_EQ(to_hex({}), "");
}

TEST(Hex, ReadsBytesAsProgramsAndManualsWriteThem) {
    for (const char* text : {"0x12, 0x00, 0xFF", "0X12 0x0 0xff,", "12h 00H 0FFh", "12:00:ff",
                             "12,00, ff", "0x1200ff", "0x12, 0, ff", "1200ffh"}) {
        EXPECT_EQ(from_hex(text), (bytes{0x12, 0x00, 0xff})) << text;
    }
}

TEST(Hex, NamesThePlaceOfAMistake) {
    for (const char* text : {"08 1", "08 1 f", "08 g0", "08 -1", "08 +1", "08,,00", "08,1,00",
                             "08 0x", "8h 36", "0x1g", "08 h"}) {
        EXPECT_THAT(refusal([&] { from_hex(text); }),
                    HasSubstr(text == std::string("0x1g") ? "character 3" : "at character 4"))
            << text;
    }
    EXPECT_THAT(refusal([] { from_hex("0x12, 0, 0, 0, 36, 0"); }),
                HasSubstr("\"36\" at character 16 could be decimal or hex"));
    EXPECT_THAT(refusal([] { from_hex("0x100"); }), HasSubstr("not a pair"));
}

TEST(Duration, ReadsEveryUnit) {
    EXPECT_EQ(parse_duration("31ns"), 31ns);
    EXPECT_EQ(parse_duration("0.3us"), 300ns);
    EXPECT_EQ(parse_duration("5 \u00b5s"), 5us);
    EXPECT_EQ(parse_duration("16.666667ms"), 16'666'667ns);
    EXPECT_EQ(parse_duration("1.5 s"), 1500ms);
    EXPECT_EQ(parse_duration("2min"), 120s);
    EXPECT_EQ(parse_duration("1e1h"), 600min);
}

TEST(Duration, RefusesWhatIsNoTime) {
    for (const char* text : {"", "20", "ms", "-1ms", "nan s", "20 parsecs", "1,5s", "1ms 2us"}) {
        EXPECT_FALSE(parse_duration(text)) << text;
    }
}

TEST(Duration, DoesNotOverflow) {
    EXPECT_EQ(parse_duration("1200h"), 1200h);
    EXPECT_EQ(parse_duration("1201h"), never);
    EXPECT_EQ(parse_duration("1e300s"), never);
    EXPECT_THAT(to_string(duration::min()), StartsWith("-9223372.03"));
}

TEST(Duration, PrintsExactlyInTheLargestUnitThatItFills) {
    EXPECT_EQ(to_string(0ns), "0 ns");
    EXPECT_EQ(to_string(duration{500}), "0.5 ns");
    EXPECT_EQ(to_string(100ns), "100 ns");
    EXPECT_EQ(to_string(-1500ns), "-1.5 us");
    EXPECT_EQ(to_string(16'666'667ns), "16.666667 ms");
    EXPECT_EQ(to_string(10min), "600 s");
}

TEST(Printable, EscapesControlsAndBrokenText) {
    EXPECT_EQ(printable("caf\u00e9 \U0001f4be"), "caf\u00e9 \U0001f4be");
    EXPECT_EQ(printable("a\x1b[2J\n"), "a\\x1b[2J\\x0a");
    EXPECT_EQ(printable(std::string(1, '\0')), "\\x00");
    EXPECT_EQ(printable("\xc2\x9b"), "\\xc2\\x9b");
    EXPECT_EQ(printable("\xff \xe2\x82"), "\\xff \\xe2\\x82");
    EXPECT_EQ(printable("\xed\xa0\x80"), "\\xed\\xa0\\x80");
}

TEST(Printable, ShortensAQuoteBetweenCharacters) {
    const std::string start(79, 'x');
    EXPECT_EQ(in_quotes(start + "y"), "\"" + start + "y\"");
    EXPECT_EQ(in_quotes(start + "\u20ac"), "\"" + start + "...\"");
}

TEST(Suggest, GivesTheNearestNameOrElseAll) {
    const names valid{"image", "interleave", "save", "sector_bytes"};
    EXPECT_EQ(suggest("iamge", valid), "did you mean \"image\"?");
    EXPECT_EQ(suggest("SAVE", valid), "did you mean \"save\"?");
    EXPECT_EQ(suggest("sectorBytes", valid), "did you mean \"sector_bytes\"?");
    EXPECT_EQ(suggest("sector", valid), "did you mean \"sector_bytes\"?");
    EXPECT_EQ(suggest(std::string(1 << 20, 'q'), valid),
              "valid here: image, interleave, save, sector_bytes");
}

}  // namespace
}  // namespace platter::test
