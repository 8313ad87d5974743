// A .tran that holds several reads of one track.
#include <platter/media/detail/sector_scan.h>
#include <platter/media/detail/surfaces.h>
#include <platter/media/medium.h>

#include "image_builders.h"
#include "refusal.h"
#include "support/files.h"

#include <random>

namespace platter::test {
namespace {

using namespace platter::media;

class Retries : public testing::Test {
protected:
    /// Gives a sector two errors that are too far apart to correct, in legal MFM.
    static std::string with_bad_data(std::string track, unsigned slot) {
        for (const std::size_t byte : {100, 300}) {
            const std::string other = plain_mfm{}.fill(4, 0x4e).text;
            track.replace(plain_track::data_cell(slot) + 16 * byte, other.size(), other);
        }
        return track;
    }
    /// As a dropout does.
    static std::string without_id(std::string track, unsigned slot) {
        return track.replace(plain_track::id_cell(slot), 64, 64, '0');
    }

    path capture(const std::vector<std::string>& reads) const {
        std::vector<tran_record> records;
        records.reserve(reads.size());
        for (const std::string& read : reads) {
            records.push_back({0, 0, intervals_of(read)});
        }
        return folder.write("a.tran", build_tran(1, 1, records));
    }

    scratch_folder folder;
    bytes data = random_bytes(track_data_bytes);
    std::string good = plain_track{0, 0, data}.cells();
    std::string elsewhere = plain_track{1, 0, random_bytes(track_data_bytes, 2)}.cells();
};

TEST_F(Retries, GiveEverySectorThatAnyReadHas) {
    std::mt19937 random(1);
    for (int round = 0; round < 10; ++round) {
        std::vector<std::string> reads(3, good);
        for (unsigned slot = 0; slot < 17; ++slot) {
            const std::size_t kept = random() % reads.size();
            for (std::size_t index = 0; index < reads.size(); ++index) {
                if (index != kept && random() % 2 == 0) {
                    reads[index] =
                        (random() % 2 == 0 ? with_bad_data : without_id)(reads[index], slot);
                }
            }
        }
        for (std::string& read : reads) {
            read.erase(0, random() % 40);
        }
        SCOPED_TRACE(round);
        ASSERT_LT(inspect_image(capture({reads.back()})).good_sectors, 17);
        const path file = capture(reads);
        EXPECT_THAT(convert_image(file, folder / "b.img"), IsEmpty());
        EXPECT_EQ(folder.data("b.img"), data);
        EXPECT_EQ(inspect_image(file).interleave, 1);

        // A drive's head meets them all in one revolution.
        const detail::cells turn = medium::load(file, {1, 1})
                                       .internals()
                                       .read({})
                                       .read_cells(0, 16'666'667, 16'666'667, 100);
        const auto found = scan_sectors(turn, detail::load_track_format("shugart-1610-3", 512));
        EXPECT_EQ(
            std::count_if(found.begin(), found.end(),
                          [](const auto& each) { return each.state == detail::data_state::good; }),
            17);
    }
}

TEST_F(Retries, NeedNotStartAtTheSameAngle) {
    const std::size_t turn = plain_track::id_cell(9) - 16 * 30;
    const std::string second = with_bad_data(with_bad_data(good, 1), 2);
    const path file = capture({without_id(good, 12), second.substr(turn) + second.substr(0, turn)});
    convert_image(file, folder / "b.img");
    EXPECT_EQ(folder.data("b.img"), data);
}

TEST_F(Retries, FromAnotherCylinderAreLeftOut) {
    const std::string damaged = with_bad_data(good, 4);
    for (const auto& reads : {std::vector{damaged, elsewhere}, std::vector{elsewhere, damaged}}) {
        EXPECT_THAT(defects_of(inspect_image(capture(reads))),
                    ElementsAre("cylinder 0, head 0, sector 4: an uncorrectable data error"));
    }
    EXPECT_EQ(inspect_image(capture({plain_mfm{}.fill(10'000, 0x4e).text, elsewhere})).good_sectors,
              0);
}

}  // namespace
}  // namespace platter::test
