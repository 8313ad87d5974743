#include <platter/media/detail/image_files.h>

#include "image_builders.h"
#include "refusal.h"
#include "support/files.h"

namespace platter::test {
namespace {

using namespace platter::detail;

// Shugart ES 030467-0 §7.4 gives the first; the others follow from its rule.
TEST(Interleave, FollowsTheManualsExample) {
    using order = std::vector<unsigned>;
    EXPECT_EQ(interleave_order(18, 3),
              (order{0, 6, 12, 1, 7, 13, 2, 8, 14, 3, 9, 15, 4, 10, 16, 5, 11, 17}));
    EXPECT_EQ(interleave_order(17, 3),
              (order{0, 6, 12, 1, 7, 13, 2, 8, 14, 3, 9, 15, 4, 10, 16, 5, 11}));
    const order of_32 = interleave_order(32, 4);
    EXPECT_EQ(order(of_32.begin(), of_32.begin() + 8), (order{0, 8, 16, 24, 1, 9, 17, 25}));
    EXPECT_EQ(interleave_order(4, 0), (order{0, 1, 2, 3}));
    EXPECT_EQ(interleave_order(4, 1), (order{0, 1, 2, 3}));
}

TEST(TrackFormat, OfThe1610IsRightCellForCell) {
    for (const auto& [size, sectors] : {std::pair{512U, 17U}, std::pair{256U, 32U}}) {
        const plain_track expected{300, 1,    bytes(size * sectors),
                                   0,   size, interleave_order(sectors, 3)};
        const auto tracks = zeroed_tracks({306, 4}, {"shugart-1610-3", size, 3});
        EXPECT_TRUE(text_of(tracks->cells_of({300, 1})) == expected.cells()) << size;
    }
}

TEST(TrackFormat, PutsEachValueOfAnIdInItsPlace) {
    const auto id = [](const char* format, unsigned cylinder, track_kind kind) {
        return to_hex(load_track_format(format, 512).id_field({{cylinder, 5}, kind, 9}));
    };
    EXPECT_THAT(id("shugart-1610-3", 0x7ab, track_kind::good), StartsWith("a1 fe ab 75 09"));
    EXPECT_THAT(id("shugart-1610-3", 0x1ab, track_kind::bad), StartsWith("a1 fe ab 95 09"));
    EXPECT_THAT(id("shugart-1610-3", 0x1ab, track_kind::replaced), StartsWith("a1 fe ab 9d 09"));
    EXPECT_THAT(id("shugart-1610-3", 0x1ab, track_kind::alternate), StartsWith("a1 fe ab 1d 09"));
    EXPECT_THAT(id("western-digital", 0x1ab, track_kind::bad), StartsWith("a1 ff ab a5 09"));
    EXPECT_THAT(id("dec", 0xcab, track_kind::good), StartsWith("a1 fe ab c5 09 02"));
}

class OwnFormat : public testing::Test {
protected:
    path changed(const std::string& from, const std::string& to) const {
        std::string text = R"({"$schema": "format.schema.json", "name": "mine", "first_sector": 1,
            "id": {"template": "a1 fe 00 00 00", "polynomial": "1021", "fields": [
              {"name": "sector", "byte": 2, "bits": 8},
              {"name": "head", "byte": 3, "bits": 3, "shift": 5},
              {"name": "cylinder", "byte": 4, "bits": 8}]},
            "data": {"mark": "a1 fb", "polynomial": "8005"},
            "gaps": {"after_index": 20, "before_id": 12, "after_id": 2, "before_data": 12,
                     "after_data": 2},
            "layouts": [{"sector_bytes": 1024, "sectors": 9, "between_sectors": 30}]})";
        return folder.write("mine.json", text.replace(text.find(from), from.size(), to));
    }

    int schema_status(const path& file) const {
        const path schema = source_folder() / "configs/schemas/format.schema.json";
        return folder
            .run("grep -v '^//' " + shell_word(file) + " > plain.json; " +
                 "/usr/bin/python3 -m jsonschema -i plain.json " + shell_word(schema))
            .status;
    }

    scratch_folder folder;
};

using FullOwnFormat = OwnFormat;

struct format_mistake {
    const char* from;
    const char* to;
    const char* message;
    bool schema_sees_it = true;
};

const std::initializer_list<format_mistake> format_mistakes{
    {"\"gaps\"", "\"gap\"", R"(:7: gap: unknown key "gap"; did you mean "gaps"?)"},
    {"\"mine\"", "\"\"", ":1: name: the name is empty"},
    {"a1 fe", "a0 fe", ":2: id.template: expected 2 to 12 bytes, starting with the mark a1"},
    {"a1 fb", "a1 fb 00", ":6: data.mark: expected 2 bytes"},
    {"a1 fb", "a1 fe", ":6: data.mark: a data field would look like an ID", false},
    {"1021", "011021", ":2: id.polynomial: a polynomial is 4 or 8 hex digits"},
    {"1021", "1020", ":2: id.polynomial: a polynomial is 4 or 8 hex digits"},
    {"\"8005\"", R"("8005", "correctable_bits": 5)", ":6: data.correctable_bits: a check of 16"},
    {"\"head\"", "\"haed\"", ":4: id.fields[1].name: unknown value \"haed\"; did you mean"},
    {"\"byte\": 4", "\"byte\": 5", ":5: id.fields[2].byte: 5 is out of range", false},
    {"\"byte\": 4", "\"byte\": 3", ":5: id.fields[2]: these bits overlap", false},
    {"\"shift\": 5", "\"shift\": 6", ":4: id.fields[1].shift: 6 is out of range", false},
    {"\"bits\": 8", "\"bits\": 3", ":9: layouts[0]: the ID field has too few sector bits", false},
    {"\"before_id\": 12", "\"before_id\": 1", ":7: gaps.before_id: 1 is out of range"},
    {"\"after_id\": 2,", "", ":7: gaps: the key \"after_id\" is missing"},
    {"\"sectors\": 9", "\"sectors\": 10", ":9: layouts[0]: the sectors and gaps take 10950", false},
    {"30}", R"(30}, {"sector_bytes": 1024, "sectors": 8, "between_sectors": 30})",
     ":9: layouts[1].sector_bytes: an earlier layout", false},
    {R"({"sector_bytes": 1024, "sectors": 9, "between_sectors": 30})", "",
     ":9: layouts: give at least one layout"}};

TEST_F(OwnFormat, WritesAndReadsTracks) {
    const bytes disk = random_bytes(2 * 9 * 1024);
    const std::string file = changed("", "");
    media::convert_image(folder.write("a.img", disk), folder / "b.emu",
                         {media::geometry{1, 2}, file, 1024, {}});
    plain_mfm start;
    start.fill(20, 0x4e).fill(12, 0).field<boost::crc_ccitt_false_t>({0xfe, 1, 0x20, 0});
    const std::string written = text_of(open_track_image(folder / "b.emu")->cells_of({0, 1}));
    EXPECT_EQ(written.substr(0, start.text.size()), start.text);
    EXPECT_THAT(media::convert_image(folder / "b.emu", folder / "c.img", {{}, file, {}, {}}),
                IsEmpty());
    EXPECT_EQ(folder.data("c.img"), disk);
}

TEST_F(OwnFormat, GivesItsOwnSectorSizeToARawImage) {
    const media::image_options options{media::geometry{1, 1}, changed("", ""), {}, {}};
    EXPECT_EQ(media::inspect_image(folder.write("a.img", ""), options).sector_bytes, 1024);
}

TEST_F(OwnFormat, NamesEachMistake) {
    for (const format_mistake& mistake : format_mistakes) {
        const path file = changed(mistake.from, mistake.to);
        EXPECT_THAT(refusal([&] { load_track_formats(file); }),
                    StartsWith(file.string() + mistake.message));
    }
}

TEST_F(OwnFormat, AndTheShippedOnesMatchTheSchema) {
    EXPECT_EQ(schema_status(changed("", "")), 0);
    for (const auto& file :
         std::filesystem::directory_iterator(source_folder() / "configs/formats")) {
        EXPECT_EQ(schema_status(file), 0) << file;
    }
}

TEST_F(FullOwnFormat, TheSchemaSeesTheMistakesThatItCan) {
    for (const format_mistake& mistake : format_mistakes) {
        EXPECT_EQ(schema_status(changed(mistake.from, mistake.to)), mistake.schema_sees_it ? 1 : 0)
            << mistake.message;
    }
}

}  // namespace
}  // namespace platter::test
