// What the 1610-3 puts on its drive cables, read from the edges alone.
#include "bench.h"

namespace platter::test {
namespace {

/// A decoder that shares nothing with the models: the byte at each mark, and `length` after it.
struct written_field {
    duration time;
    bytes content;
};

std::vector<written_field> decode_fields(const std::vector<duration>& pulses, std::size_t length) {
    std::string cells;
    for (const duration pulse : pulses) {
        cells.resize((pulse - pulses.front() + 50ns) / 100ns, '0');
        cells += '1';
    }
    std::vector<written_field> fields;
    const std::string mark = "0100010010001001";
    for (auto at = cells.find(mark); at != std::string::npos; at = cells.find(mark, at + 16)) {
        bytes content(length);
        for (std::size_t bit = 0; bit < 8 * length && at + 2 * bit + 1 < cells.size(); ++bit) {
            if (cells[at + 2 * bit + 1] == '1') {
                content[bit / 8] |= static_cast<std::uint8_t>(0x80 >> bit % 8);
            }
        }
        fields.push_back({pulses.front() + static_cast<std::int64_t>(at) * 100ns, content});
    }
    return fields;
}

class ShugartCable : public shugart_bench {
protected:
    void watch() {
        build();
        st506::controller_pins& pins = board->drive_connector().pins();
        write_data.emplace(pins.data0.write_data);
        write_gate.emplace(pins.control.write_gate_n);
        step.emplace(pins.control.step_n);
        index.emplace(pins.status.index_n);
        reduce_current.emplace(pins.control.reduce_write_current_n);
    }

    std::vector<duration> pulses_of(const bytes& command, const bytes& data = {}) {
        write_data->edges.clear();
        good(command, data);
        return write_data->times_of(true);
    }

    /// The first ID that a format command writes.
    std::string first_id(const bytes& command) {
        return to_hex(decode_fields(pulses_of(command), 7).at(0).content);
    }

    std::string check_of_sector_filled_with(std::uint8_t fill) {
        const std::size_t size = jumpers.sector_bytes;
        const auto pulses = pulses_of(cdb(0x0a, 1, 1), bytes(size, fill));
        const bytes field = decode_fields(pulses, size + 6).at(0).content;
        EXPECT_EQ(to_hex({field.begin(), field.begin() + 3}), to_hex({0xa1, 0xf8, fill}));
        return to_hex({field.end() - 4, field.end()});
    }

    std::vector<unsigned> sector_order(unsigned interleave) {
        std::vector<unsigned> order;
        for (const written_field& field : decode_fields(pulses_of(cdb(0x06, 0, interleave)), 5)) {
            if (field.content[1] == 0xfe) {
                order.push_back(field.content[4]);
            }
        }
        return order;
    }

    std::optional<edge_log<bool>> write_data, write_gate, step, index, reduce_current;
};

// The check values are those that David Gesswein's mfm_util accepts for this controller.
TEST_F(ShugartCable, WritesTheKnownIdChecks) {
    models = {"st225"};
    watch();
    run([&] {
        set_parameters("02 67 04 00 80 00 40 08");
        EXPECT_EQ(first_id(cdb(0x06, 0, 1)), "a1 fe 00 00 00 ac 2e");
        EXPECT_EQ(first_id(cdb(0x06, 300 * cylinder + track, 1)), "a1 fe 2c 11 00 6f cb");
        EXPECT_EQ(first_id(cdb(0x06, 255 * cylinder + 3 * track, 1)), "a1 fe ff 03 00 36 1e");
    });
}

TEST_F(ShugartCable, WritesTheKnownChecksOf512Bytes) {
    watch();
    run([&] {
        EXPECT_EQ(check_of_sector_filled_with(0x00), "ef 0b 50 fa");
        EXPECT_EQ(check_of_sector_filled_with(0x6c), "23 24 d7 b7");
        EXPECT_EQ(check_of_sector_filled_with(0xe5), "35 32 02 04");
    });
}

TEST_F(ShugartCable, WritesTheKnownChecksOf256Bytes) {
    jumpers.sector_bytes = 256;
    watch();
    run([&] {
        EXPECT_EQ(check_of_sector_filled_with(0x00), "01 24 ff 5f");
        EXPECT_EQ(check_of_sector_filled_with(0x6c), "0f 38 07 3d");
        const std::vector<unsigned> order = sector_order(4);
        ASSERT_EQ(order.size(), 32);
        EXPECT_THAT(std::vector(order.begin(), order.begin() + 8),
                    testing::ElementsAre(0, 8, 16, 24, 1, 9, 17, 25));
    });
}

TEST_F(ShugartCable, LaysSectorsOf599BytesInInterleaveOrder) {
    watch();
    run([&] {
        EXPECT_THAT(sector_order(3),
                    testing::ElementsAre(0, 6, 12, 1, 7, 13, 2, 8, 14, 3, 9, 15, 4, 10, 16, 5, 11));
        const auto fields = decode_fields(write_data->times_of(true), 2);
        ASSERT_EQ(fields.size(), 34);
        constexpr duration byte = 1600ns;
        EXPECT_EQ((fields[0].time - index->times_of(false).rbegin()[1]) / byte, 26 + 12);
        EXPECT_EQ(fields[1].time - fields[0].time, (7 + 15) * byte);
        EXPECT_EQ(fields[32].time - fields[0].time, 16 * 599 * byte);
    });
}

TEST_F(ShugartCable, FlagsBadReplacedAndAlternateTracksInTheirIds) {
    watch();
    run([&] {
        const auto bad = decode_fields(pulses_of(cdb(0x07, cylinder + track, 1)), 5);
        ASSERT_EQ(bad.size(), 17) << "a bad track has IDs only";
        EXPECT_EQ(to_hex(bad[0].content), "a1 fe 01 81 00");

        write_gate->edges.clear();
        auto pulses = pulses_of(cdb(0x0e, 2 * track, 1), address(2 * cylinder + 3 * track));
        const auto second =
            std::lower_bound(pulses.begin(), pulses.end(), write_gate->times_of(false).at(1));
        EXPECT_EQ(to_hex(decode_fields({pulses.begin(), second}, 5).at(0).content),
                  "a1 fe 00 0a 00");
        EXPECT_EQ(to_hex(decode_fields({second, pulses.end()}, 5).at(0).content), "a1 fe 02 8b 00");
    });
}

TEST_F(ShugartCable, PrecompensatesAndReducesCurrentFromTheirCylinders) {
    watch();
    run([&] {
        // DBh 6Dh B6h repeats 110: intervals of 200 and 400 ns, each end of which moves by 12.
        bytes data;
        for (int i = 0; i < 171; ++i) {
            data.insert(data.end(), {0xdb, 0x6d, 0xb6});
        }
        const auto describe = [&](unsigned at) {
            reduce_current->edges.clear();
            const auto pulses = pulses_of(cdb(0x0a, at * cylinder, 1), data);
            const auto [shortest, longest] =
                std::minmax({pulses.at(501) - pulses.at(500), pulses.at(502) - pulses.at(501)});
            return to_string(shortest) + ", " + to_string(longest) +
                   (reduce_current->times_of(false).empty() ? "" : ", reduced");
        };
        EXPECT_EQ(describe(63), "200 ns, 400 ns");
        EXPECT_EQ(describe(64), "176 ns, 424 ns");
        EXPECT_EQ(describe(127), "176 ns, 424 ns");
        EXPECT_EQ(describe(128), "176 ns, 424 ns, reduced");
        set_parameters("00 99 04 00 81 00 82 08");
        EXPECT_EQ(describe(128), "200 ns, 400 ns");
        EXPECT_EQ(describe(129), "200 ns, 400 ns, reduced");
        EXPECT_EQ(describe(130), "176 ns, 424 ns, reduced");
    });
}

TEST_F(ShugartCable, StepsAtEachRateOfTheControlByte) {
    const std::map<unsigned, duration> buffered{
        {4, 200us}, {5, 70us}, {6, 40us}, {7, 40us}, {8, 40us}};
    watch();
    run([&] {
        for (unsigned code = 0; code < 16; ++code) {
            step->edges.clear();
            good(cdb(0x0b, code % 2 == 0 ? 3 * cylinder : 0, 0, code));
            const std::vector<duration> steps = step->times_of(false);
            ASSERT_EQ(steps.size(), 3);
            const duration wanted = buffered.count(code) != 0 ? buffered.at(code) : 3ms;
            EXPECT_GE(steps[2] - steps[1], wanted) << code;
            EXPECT_LE(steps[2] - steps[1], wanted * 1001 / 1000) << code;
        }
    });
}

TEST_F(ShugartCable, LeavesTheServoGapAroundIndex) {
    watch();
    run([&] {
        good(cdb(0x06, 0, 1, servo_gap));
        const duration before = index->times_of(false).back();
        const duration opened = write_gate->times_of(false).at(0) - before;
        const duration closed = before + 16'666'667ns - write_gate->times_of(true).back();
        EXPECT_EQ(opened / 1us, 40);
        EXPECT_NEAR(static_cast<double>(closed / 1us), 301, 1);
        EXPECT_EQ(read(0, track), bytes(track * 512, 0x6c));
    });
}

}  // namespace
}  // namespace platter::test
