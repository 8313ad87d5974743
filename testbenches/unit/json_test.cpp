#include <platter/base/detail/configs.h>

#include "refusal.h"
#include "support/files.h"

#include <limits>
#include <random>

namespace platter::test {
namespace {

using namespace platter::detail;

std::string parse_refusal(std::string_view text) {
    return refusal([&] { const json_document document(text, "run.json", ""); });
}

template <class Unit>
bytes encoded(std::basic_string_view<Unit> text, bool big_end_first) {
    bytes out;
    for (const Unit unit : text) {
        for (std::size_t i = 0; i < sizeof(Unit); ++i) {
            const std::size_t place = big_end_first ? sizeof(Unit) - 1 - i : i;
            out.push_back(static_cast<std::uint8_t>(unit >> (8 * place)));
        }
    }
    return out;
}

std::string repeated(std::string_view text, std::size_t count) {
    std::string all;
    while (count-- > 0) {
        all += text;
    }
    return all;
}

TEST(Json, SkipsCommentsAndKnowsEachValuesPlace) {
    const json_document document(
        "// one\r\n{/* two\r\nthree */ \"steps\": [1\r\n, {\"url\": \"a//b\"}]} // end", "run.json",
        "");
    const auto& steps = document.root().at("steps").items();
    EXPECT_EQ(steps.at(0)->place(), "run.json:3: steps[0]");
    EXPECT_EQ(steps.at(1)->at("url").place(), "run.json:4: steps[1].url");
    EXPECT_EQ(steps.at(1)->at("url").as_string(), "a//b");
}

TEST(Json, ReadsEveryUnicodeEncoding) {
    const scratch_folder folder;
    const auto name_in = [&](const auto& content) {
        return json_document(folder.write("a.json", content)).root().at("n").as_string();
    };
    const std::string expected = "\u00e9\U0001f4be";
    EXPECT_EQ(name_in("\ufeff{\"n\": \"" + expected + "\"}"), expected);
    EXPECT_EQ(name_in(repeated("\ufeff", 500'000) + R"({"n": "x"})"), "x");
    const std::u16string_view utf16 = u"\ufeff{\r\n\"n\": \"\u00e9\U0001f4be\"}";
    const std::u32string_view utf32 = U"\ufeff{\r\n\"n\": \"\u00e9\U0001f4be\"}";
    for (const bool big : {false, true}) {
        for (const std::size_t skipped : {0, 1}) {
            EXPECT_EQ(name_in(encoded(utf16.substr(skipped), big)), expected);
            EXPECT_EQ(name_in(encoded(utf32.substr(skipped), big)), expected);
        }
    }
    EXPECT_THAT(refusal([&] { name_in(from_hex("fffe 7b00 7d")); }), HasSubstr("ends inside"));
    EXPECT_THAT(refusal([&] { name_in(from_hex("fffe 00d8 7d00")); }), HasSubstr("valid UTF-16"));
    EXPECT_THAT(parse_refusal("[\"caf\xe9\"]"), HasSubstr("not UTF-8 or UTF-16"));
}

TEST(Json, NamesTheLineOfASyntaxError) {
    for (const char* text : {"{\n\"a\": 1,,}", "[\n,]", "{\"a\":\n,}", "[\n0xg]", "[1\n2]",
                             "{}\n{}", "[\n1e999]", "[\n/* x", "\n'"}) {
        EXPECT_THAT(parse_refusal(text), StartsWith("run.json:2: not valid JSON: ")) << text;
    }
    EXPECT_THAT(parse_refusal(""), StartsWith("run.json:1: not valid JSON: "));
    EXPECT_THAT(parse_refusal({"{}\n\0x", 5}), AllOf(StartsWith("run.json:2"), HasSubstr("NUL")));
    EXPECT_LT(parse_refusal("\"" + std::string(100'000, 'x')).size(), 300);
}

TEST(Json, TakesATrailingCommaButLeavesStringsAlone) {
    const json_document document("{\"a\": [1, 2, // ,]\n], /* ,} */ \"b\": \"\\\",]0x1\",\n}",
                                 "run.json", "");
    EXPECT_EQ(document.root().at("a").items().size(), 2);
    EXPECT_EQ(document.root().at("b").as_string(), "\",]0x1");
    EXPECT_EQ(document.root().at("b").place(), "run.json:2: b");
}

TEST(Json, TakesNumbersInHex) {
    const json_document document(
        R"(["0x10", "10h", "0X10", 0x10, 10H, 1.6e+1, 160e-1, "-0x10", "0x11", FFh,])", "run.json",
        "");
    const auto& items = document.root().items();
    for (std::size_t index = 0; index < 7; ++index) {
        EXPECT_EQ(items.at(index)->as_unsigned(0, 16), 16) << index;
    }
    EXPECT_EQ(items.at(9)->as_unsigned(0, 255), 255);
    EXPECT_EQ(items.at(7)->as_number(-20, 0), -16);
    EXPECT_THAT(refusal([&] { items.at(8)->as_unsigned(0, 16); }),
                HasSubstr("0x11 is out of range"));
}

TEST(Json, RandomTextIsReadOrRefused) {
    const std::array parts{"[",  "]",    "{",  "}",  ",",  ":",  "\"a\"", "\"",
                           "\\", "0x1f", "1h", "/*", "*/", "//", "\n",    "-"};
    std::mt19937 random(1);
    unsigned accepted = 0;
    for (int round = 0; round < 20'000; ++round) {
        std::string text = "[";
        for (std::size_t count = random() % 8; count > 0; --count) {
            text += parts.at(random() % parts.size());
        }
        const std::string message = parse_refusal(text);
        accepted += message == "(accepted)" ? 1 : 0;
        ASSERT_TRUE(message == "(accepted)" || message.rfind("run.json:", 0) == 0) << text;
    }
    EXPECT_GT(accepted, 100);
}

TEST(Json, RefusesAKeyGivenTwice) {
    EXPECT_EQ(parse_refusal("{\"a\": {\"a\": 1},\n\"a\": 2}"),
              "run.json:2: the key \"a\" appears twice");
}

TEST(Json, StopsAtTheLimitsOfNestingAndKeys) {
    EXPECT_EQ(parse_refusal(repeated("[", 100) + repeated("]", 100)), "(accepted)");
    EXPECT_THAT(parse_refusal(repeated("[", 101) + repeated("]", 101)), HasSubstr("100 levels"));
    EXPECT_THAT(parse_refusal(repeated("{\"a\":", 200'000)), HasSubstr("100 levels"));
    std::string keys = "{\"0\": 0";
    for (int key = 1; key < 1000; ++key) {
        keys += ", \"" + std::to_string(key) + "\": 0";
    }
    EXPECT_EQ(parse_refusal(keys + "}"), "(accepted)");
    EXPECT_THAT(parse_refusal(keys + ", \"more\": 0}"), HasSubstr("limit of 1000 keys"));
}

TEST(Json, RefusesAHugeFileWithoutReadingIt) {
    const scratch_folder folder;
    const path file = folder.write("huge.json", "{}");
    std::filesystem::resize_file(file, std::uintmax_t{100} << 30);
    EXPECT_EQ(refusal([&] { const json_document document(file); }),
              file.string() + ": the file is larger than the limit of 67108864 bytes");
}

TEST(FullJson, StopsAtTheLimitOfValues) {
    EXPECT_THAT(parse_refusal("[" + repeated("0,", 6'000'000)), HasSubstr("5000000 values"));
}

TEST(Json, SaysWhatIsWrongWithAValue) {
    const json_document document(
        R"({"lab": 1.5, "id": "7", "wait": 20, "long": "2 S", "cdb": "0g", "bus": "SASl"})",
        "run.json", "");
    const json_value& root = document.root();
    EXPECT_EQ(refusal([&] {
                  root.allow_keys({"lba", "id"});
              }),
              "run.json:1: lab: unknown key \"lab\"; did you mean \"lba\"?");
    EXPECT_EQ(refusal([&] { root.at("lba"); }), "run.json:1: the key \"lba\" is missing");
    EXPECT_THAT(refusal([&] { root.at("lab").as_unsigned(0, 9); }), HasSubstr("not a whole"));
    EXPECT_THAT(refusal([&] { root.at("lab").as_unsigned(2, 9); }), HasSubstr("from 2 to 9"));
    EXPECT_EQ(refusal([&] { root.at("id").as_unsigned(0, 7); }),
              "run.json:1: id: expected a number, but found the string \"7\"");
    EXPECT_THAT(refusal([&] { root.at("wait").as_duration(0s, 1s); }), HasSubstr("not a time"));
    EXPECT_THAT(refusal([&] { root.at("long").as_duration(0s, 1s); }), HasSubstr("0 ns to 1 s"));
    EXPECT_THAT(refusal([&] { root.at("cdb").as_hex(); }), StartsWith("run.json:1: cdb: \"0g\""));
    EXPECT_THAT(refusal([&] {
                    root.at("bus").as_choice({"sasi", "scsi1"});
                }),
                HasSubstr("did you mean \"sasi\"?"));
}

TEST(Json, KeepsLargeIntegersExact) {
    constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();
    const json_document document("[9007199254740993, 9223372036854775808, 1e3]", "run.json", "");
    const auto& items = document.root().items();
    EXPECT_EQ(items[0]->as_integer(0, most), 9'007'199'254'740'993);
    EXPECT_THAT(refusal([&] { items[1]->as_integer(0, most); }), HasSubstr("out of range"));
    EXPECT_EQ(items[2]->as_integer(0, most), 1000);
}

TEST(Json, TakesPathsFromTheFilesFolder) {
    const scratch_folder folder;
    const json_document document(folder.write("sub/a.json", R"(["dos.img", "/dos.img", ""])"));
    const auto& items = document.root().items();
    EXPECT_EQ(items[0]->as_path(), folder / "sub/dos.img");
    EXPECT_EQ(items[1]->as_path(), "/dos.img");
    EXPECT_THAT(refusal([&] { items[2]->as_path(); }), HasSubstr("not a file name"));
}

TEST(Configs, AreFoundByNameOrAsFiles) {
    const scratch_folder folder;
    const auto name_in = [&](const std::string& wanted) {
        return open_config("drives", wanted, folder.root())->root().at("name").as_string();
    };
    EXPECT_EQ(name_in("ST412"), "st412");
    EXPECT_EQ(name_in("st412.json"), "st412");
    folder.write("st412.json", R"({"name": "mine"})");
    EXPECT_EQ(name_in("st412.json"), "mine");
    EXPECT_THAT(refusal([&] { name_in("st421"); }), HasSubstr("did you mean \"st412\"?"));
    EXPECT_THAT(refusal([&] { name_in("gone.json"); }), HasSubstr("gone.json: cannot read"));
}

}  // namespace
}  // namespace platter::test
