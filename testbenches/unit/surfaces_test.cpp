#include <platter/hda/detail/heads.h>
#include <platter/media/detail/sector_scan.h>
#include <platter/media/medium.h>

#include "image_builders.h"
#include "refusal.h"
#include "support/files.h"

#include <random>
#include <set>

namespace platter::test {
namespace {

using namespace platter::detail;

TEST(Track, HoldsTheLastWriteAtEachAngle) {
    std::mt19937 random(1);
    const auto below = [&](arc limit) { return static_cast<arc>(random() % limit); };
    track recorded;
    std::set<arc> expected;
    for (unsigned round = 0; round < 300; ++round) {
        const arc begin = below(100'000);
        const arc end = begin + below(20'000);
        cell_run run{{}, static_cast<double>(begin - below(500)), 100, round % 3 == 0 ? 12 : 0};
        mfm::append(run.code, random_bytes(16, round).data(), 16);
        flux_run flux;
        for (std::size_t cell = 0; cell < run.code.size(); ++cell) {
            if (const arc at = run.position_of(cell); run.code[cell] && at >= begin && at < end) {
                flux.push_back(static_cast<std::int32_t>(at));
            }
        }
        expected.erase(expected.lower_bound(begin), expected.lower_bound(end));
        expected.insert(flux.begin(), flux.end());
        recorded.write(round % 2 == 0 ? span{begin, end, run} : span{begin, end, flux});
        std::vector<arc> angles;
        recorded.transitions(0, 200'000, 0, angles);
        ASSERT_EQ(angles, std::vector<arc>(expected.begin(), expected.end())) << round;
    }
}

class Surfaces : public testing::Test {
protected:
    /// Writes cells through a head, by a clock of its own.
    void write(const std::string& code, duration start, double cell_ns, int jitter_ns) {
        std::mt19937 random(1);
        heads head(disks.internals(), motor);
        head.begin_write(start);
        const auto time_of = [&](std::size_t cell) {
            return start + from_ns(50 + static_cast<double>(cell) * cell_ns);
        };
        for (std::size_t cell = code.find('1'); cell < code.size();
             cell = code.find('1', cell + 1)) {
            head.write_pulse(time_of(cell) + static_cast<int>(random() % (jitter_ns + 1)) * 1ns);
        }
        head.end_write(time_of(code.size()) - 50ns);
    }

    void expect_saved(const bytes& expected) const {
        EXPECT_THAT(disks.save(folder / "a.img"), IsEmpty());
        disks.save(folder / "b.emu");
        EXPECT_THAT(media::convert_image(folder / "b.emu", folder / "b.img"), IsEmpty());
        EXPECT_TRUE(folder.data("a.img") == expected);
        EXPECT_TRUE(folder.data("b.img") == expected);
    }

    std::vector<std::string> defects_when_saved() const {
        disks.save(folder / "a.emu");
        return defects_of(media::inspect_image(folder / "a.emu"));
    }

    scratch_folder folder;
    spindle motor{3600, 0s};
    media::medium disks = media::medium::formatted({1, 1});
    bytes data = random_bytes(track_data_bytes);
    std::string whole = plain_track{0, 0, data}.cells().substr(0, 16 * 10'230);
};

TEST_F(Surfaces, SaveATrackFromAnyWriteClock) {
    for (const double cell_ns : {100.0, 98.6, 101.4}) {
        for (const int jitter_ns : {0, 30}) {
            SCOPED_TRACE(testing::Message() << cell_ns << " ns, jitter " << jitter_ns);
            write(whole, 1s, cell_ns, jitter_ns);
            expect_saved(data);
        }
    }
}

TEST_F(Surfaces, SaveDataFieldsThatWereWrittenOutOfPhase) {
    for (unsigned slot = 0; slot < 17; ++slot) {
        const std::size_t first = plain_track::data_cell(slot) - 16 * 12;
        write(whole.substr(first, 16 * (12 + 518 + 2)),
              1s + static_cast<int>(100 * first + 23 * slot) * 1ns, 100, slot % 2 == 0 ? 0 : 20);
    }
    expect_saved(data);
}

TEST_F(Surfaces, SaveASectorThatLiesAcrossIndex) {
    for (const int jitter_ns : {0, 20}) {
        for (duration start = 5ms; start < 5ms + 400ns; start += 37ns) {
            SCOPED_TRACE(testing::Message() << to_string(start) << ", jitter " << jitter_ns);
            disks = media::medium::blank({1, 1});
            write(whole, start, 100, jitter_ns);
            expect_saved(data);
        }
    }
}

TEST_F(Surfaces, KeepAFlawThroughWritesUntilItIsRemoved) {
    surfaces& tracks = disks.internals();
    const sector_site site =
        find_sector(tracks.recorded({}), load_track_format("shugart-1610-3", 512), 3)
            .value_or(sector_site{});
    ASSERT_EQ(site.id_mark, 100 * plain_track::id_cell(3));
    ASSERT_EQ(site.data_mark, 100 * plain_track::data_cell(3));
    const std::size_t burst = tracks.add_flaw({{}, site.data_mark.value_or(0), {{99, 5, 0b10011}}});
    write(whole, 1s, 100, 0);
    EXPECT_THAT(defects_when_saved(), ElementsAre(HasSubstr("3: a correctable error burst of 5")));
    tracks.remove_flaw(burst);
    const std::size_t no_mark = tracks.add_flaw({{}, site.id_mark, std::nullopt});
    EXPECT_THAT(defects_when_saved(), ElementsAre(HasSubstr("sector 3: no good ID")));
    tracks.remove_flaw(no_mark);
    expect_saved(data);
}

}  // namespace
}  // namespace platter::test
