#pragma once

#include <platter/media/image.h>

#include "plain_mfm.h"

/// .emu and .tran files, laid out byte by byte with none of the library's code.
namespace platter::test {

struct file_builder {
    bytes data{0xee, 0x4d, 0x46, 0x4d, 0x0d, 0x0a, 0x1a, 0x00};

    void number(std::int64_t value, int size) {
        for (int i = 0; i < size; ++i) {
            data.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
        }
    }
    void words(std::initializer_list<std::int64_t> values) {
        for (const std::int64_t value : values) {
            number(value, 4);
        }
    }
    void label(const std::string& text) {
        number(static_cast<std::int64_t>(text.size()) + 1, 4);
        data.insert(data.end(), text.c_str(), text.c_str() + text.size() + 1);
    }
    void checksum_from(std::size_t start) {
        number(boost::crc<32, 0x140a0445, ~0U, 0, false, false>(&data[start], data.size() - start),
               4);
    }
};

inline bytes with_word(bytes file, std::size_t offset, std::uint32_t value) {
    for (std::size_t i = 0; i < 4; ++i) {
        file.at(offset + i) = static_cast<std::uint8_t>(value >> (8 * i));
    }
    return file;
}

struct emu_labels {
    std::string command_line{};
    std::string note{};
    int start_ns = 0;
    /// Between the header and the first track.
    int padding = 0;
};

/// From the cells of each track, which are all of one length.
inline bytes build_emu(int heads, const std::vector<std::string>& tracks,
                       const emu_labels& labels = {}) {
    const auto count = static_cast<int>(tracks.size());
    file_builder out;
    out.words({0x02020200, 0, static_cast<int>(tracks[0].size() / 8), 12, count / heads, heads,
               10'000'000});
    out.label(labels.command_line);
    out.label(labels.note);
    out.words({labels.start_ns});
    out.number(0, labels.padding);
    out.data = with_word(out.data, 12, static_cast<std::uint32_t>(out.data.size()));
    for (int index = 0; index < count; ++index) {
        out.words({0x12345678, index / heads, index % heads});
        for (std::size_t cell = 0; cell < tracks[index].size(); cell += 32) {
            out.words({std::stoll(tracks[index].substr(cell, 32), nullptr, 2)});
        }
    }
    out.words({0x12345678, -1, -1});
    return out.data;
}

struct tran_record {
    int cylinder = 0;
    int head = 0;
    /// In ticks of 5 ns.
    std::vector<int> intervals;
};

inline std::vector<int> intervals_of(const std::string& cells) {
    std::vector<int> intervals;
    int ticks = -20;
    for (const char cell : cells) {
        ticks += 20;
        if (cell == '1') {
            intervals.push_back(ticks);
            ticks = 0;
        }
    }
    return intervals;
}

/// Its header is 50 bytes long.
inline bytes build_tran(int cylinders, int heads, const std::vector<tran_record>& records) {
    file_builder out;
    out.words({0x01020200, 50, 12, cylinders, heads, 200'000'000});
    out.label("");
    out.label("");
    out.words({0});
    out.checksum_from(0);
    for (const tran_record& record : records) {
        file_builder body{{}};
        for (const int ticks : record.intervals) {
            if (ticks <= 253) {
                body.number(ticks, 1);
            } else if (ticks <= 0xffff) {
                body.number(ticks << 8 | 254, 3);
            } else {
                body.number(std::int64_t{ticks} << 8 | 255, 4);
            }
        }
        const std::size_t start = out.data.size();
        out.words({record.cylinder, record.head, static_cast<int>(body.data.size())});
        out.data.insert(out.data.end(), body.data.begin(), body.data.end());
        out.checksum_from(start);
    }
    out.words({-1, -1, 0, 0xa53ea533});
    return out.data;
}

inline constexpr std::size_t track_data_bytes = 17 * 512;

inline bytes track_of(const bytes& disk, std::size_t index) {
    const std::uint8_t* start = &disk.at(index * track_data_bytes);
    return {start, start + track_data_bytes};
}

inline media::image_options for_drive(unsigned cylinders, unsigned heads) {
    media::image_options options;
    options.drive = media::geometry{cylinders, heads};
    return options;
}

inline std::vector<std::string> defects_of(const media::image_info& info) {
    std::vector<std::string> lines;
    lines.reserve(info.defects.size());
    for (const media::image_defect& defect : info.defects) {
        lines.push_back(defect.place() + ": " + defect.description);
    }
    return lines;
}

}  // namespace platter::test
