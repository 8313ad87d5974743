#include <platter/codec/detail/field_reader.h>
#include <platter/media/detail/image_files.h>
#include <platter/media/detail/sector_scan.h>

#include "image_builders.h"
#include "refusal.h"
#include "support/files.h"

#include <sstream>

namespace platter::test {
namespace {

using namespace platter::detail;
using namespace platter::media;

/// The read-data lines of real drives, from github.com/raszpl/sigrok-disk. The expected results
/// are those on which two other decoders agree.
class Capture : public testing::Test {
protected:
    void SetUp() override {
        if (!std::filesystem::exists(captures)) {
            GTEST_SKIP() << captures << " is absent";
        }
    }

    /// Makes a.tran, which holds that one track, and decodes it.
    void load(const std::string& name, const char* format_name, const track_address& address) {
        const auto vcd = folder.run("sigrok-cli -O vcd -i " +
                                    shell_word(captures / ("hdd_mfm_" + name + ".sr")));
        ASSERT_EQ(vcd.status, 0) << vcd.output;
        tran_record record{static_cast<int>(address.cylinder), static_cast<int>(address.head), {}};
        std::istringstream words(vcd.output);
        int unit_ns = 0;
        int now_ns = 0;
        int last_ns = 0;
        for (std::string word; words >> word;) {
            if (word == "$timescale") {
                words >> unit_ns;
            } else if (word[0] == '#') {
                now_ns = std::stoi(word.substr(1)) * unit_ns;
            } else if (word == "1!") {
                record.intervals.push_back((now_ns - std::exchange(last_ns, now_ns)) / 5);
                pulses.emplace_back(std::chrono::nanoseconds{now_ns});
            }
        }
        folder.write("a.tran", build_tran(record.cylinder + 1, record.head + 1, {record}));
        const track_format format = load_track_format(format_name, 512);
        found = scan_sectors(open_track_image(folder / "a.tran")->cells_of(address), format);
        for (const found_sector& sector : found) {
            EXPECT_TRUE(sector.id_ok);
            EXPECT_EQ(sector.id.track, address);
            EXPECT_EQ(format.id_field(sector.id), sector.id_field);
        }
        EXPECT_EQ(good_fields_as_a_controller_reads(format), count(data_state::good));
        info = inspect_image(folder / "a.tran");
        EXPECT_EQ(info.format, format_name);
        EXPECT_EQ(info.interleave, 1);
        // Every track before this one is absent.
        info.defects.erase(info.defects.begin(),
                           info.defects.begin() + (record.cylinder + 1) * (record.head + 1) - 1);
    }

    std::ptrdiff_t count(data_state state) const {
        return std::count_if(found.begin(), found.end(),
                             [&](const found_sector& sector) { return sector.state == state; });
    }

    int good_fields_as_a_controller_reads(const track_format& format) const {
        int good = 0;
        bool wants_data = false;
        field_reader reader(format.id_length(), 0ns, 1s);
        for (const duration pulse : pulses) {
            if (reader.pulse(pulse)) {
                const bytes read = reader.result().value_or(field{}).data;
                good += wants_data && format.data_check.remainder(read) == 0 ? 1 : 0;
                wants_data = !wants_data && format.is_id(read);
                reader = {wants_data ? format.data_length() : format.id_length(), pulse, 1s};
            }
        }
        return good;
    }

    std::string hash_of_last_track(const char* image) const {
        convert_image(folder / image, folder / "out.img");
        return folder.run("tail -c 8704 out.img | sha256sum").output.substr(0, 64);
    }

    path captures = shared_folder() / "data/st506-captures";
    scratch_folder folder;
    std::vector<duration> pulses;
    std::vector<found_sector> found;
    image_info info;
};

TEST_F(Capture, Wd1003) {
    ASSERT_NO_FATAL_FAILURE(load("WD1003V-MM2", "western-digital", {0, 0}));
    EXPECT_EQ(found.size(), 17);
    EXPECT_EQ(info.good_sectors, 17);
    EXPECT_THAT(defects_of(info), IsEmpty());
    EXPECT_THAT(convert_image(folder / "a.tran", folder / "b.emu"), IsEmpty());
    for (const char* image : {"a.tran", "b.emu"}) {
        EXPECT_EQ(hash_of_last_track(image),
                  "e8b31e302d11fbf7da124b537ba2d44f88e165da03c6557e2b0f6dc486e025bb");
    }
}

TEST_F(Capture, Ev346) {
    ASSERT_NO_FATAL_FAILURE(load("EV346", "western-digital", {819, 2}));
    EXPECT_EQ(found.size(), 17);
    EXPECT_EQ(info.good_sectors, 17);
    EXPECT_THAT(defects_of(info), IsEmpty());
    EXPECT_EQ(hash_of_last_track("a.tran"),
              "d000c9f6de132a00a70a58dfc24883de570298dfe205a80dcef2b2cc2293c71f");
}

TEST_F(Capture, Rqdx3) {
    ASSERT_NO_FATAL_FAILURE(load("RQDX3", "dec", {0, 0}));
    ASSERT_EQ(found.size(), 20);
    EXPECT_EQ(count(data_state::good), 19);
    EXPECT_EQ(found.back().state, data_state::cut_off);
    EXPECT_EQ(info.good_sectors, 17);
    EXPECT_THAT(defects_of(info), IsEmpty());
    // It starts away from index, and its only sector 5 lies across the end of the first turn.
    EXPECT_THAT(convert_image(folder / "a.tran", folder / "b.emu"),
                ElementsAre(HasSubstr("ends after one revolution")));
    for (const char* image : {"a.tran", "b.emu"}) {
        EXPECT_EQ(hash_of_last_track(image),
                  "8c640e104c79ca1947f5863f2e2d89e1434a571c69da64130e395230ead64c22");
    }
}

TEST_F(Capture, Ams1100WithItsRealError) {
    ASSERT_NO_FATAL_FAILURE(load("AMS1100M4", "western-digital", {622, 1}));
    ASSERT_EQ(found.size(), 17);
    EXPECT_EQ(info.good_sectors, 16);
    EXPECT_THAT(defects_of(info),
                ElementsAre("cylinder 622, head 1, sector 1: flagged bad",
                            "cylinder 622, head 1, sector 9: a correctable error burst of 5 bits"));
    EXPECT_THAT(convert_image(folder / "a.tran", folder / "b.img"),
                ElementsAre(HasSubstr("1245 unformatted tracks"), HasSubstr("1 bad-block flag"),
                            HasSubstr("sector 9): saved corrected")));
}

TEST_F(Capture, GiveTheShippedFormatsTheirSectorPitch) {
    for (const auto& [name, format_name] :
         {std::pair{"WD1003V-MM2", "western-digital"}, std::pair{"RQDX3", "dec"}}) {
        pulses.clear();
        ASSERT_NO_FATAL_FAILURE(load(name, format_name, {0, 0}));
        const track_format format = load_track_format(format_name, 512);
        EXPECT_EQ((found.at(10).end - found.at(1).end + 9 * 8) / (9 * 16),
                  format.sector_length() + format.gaps.between_sectors);
    }
}

}  // namespace
}  // namespace platter::test
