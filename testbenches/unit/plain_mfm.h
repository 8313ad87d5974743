#pragma once

#include <platter/base/bytes.h>
#include <platter/codec/detail/cells.h>

#include <boost/crc.hpp>

#include <string>

/// MFM and the 1610-3's track, written out a cell at a time with none of the library's code.
namespace platter::test {

/// Cells as the characters 0 and 1.
struct plain_mfm {
    std::string text;

    plain_mfm& add(const bytes& data) {
        for (const std::uint8_t byte : data) {
            for (int place = 7; place >= 0; --place) {
                const bool one = (byte >> place & 1) != 0;
                const bool after_one = !text.empty() && text.back() == '1';
                text += one || after_one ? '0' : '1';
                text += one ? '1' : '0';
            }
        }
        return *this;
    }

    plain_mfm& fill(std::size_t count, std::uint8_t byte) { return add(bytes(count, byte)); }

    /// The mark, then `rest`, then the check over both.
    template <class Check>
    plain_mfm& field(bytes rest) {
        Check check;
        check.process_byte(0xa1);
        check.process_bytes(rest.data(), rest.size());
        for (int shift = Check::bit_count - 8; shift >= 0; shift -= 8) {
            rest.push_back(static_cast<std::uint8_t>(check.checksum() >> shift));
        }
        text += "0100010010001001";
        return add(rest);
    }
};

inline std::string text_of(const detail::cells& code) {
    std::string text(code.size(), '0');
    for (std::size_t cell = 0; cell < code.size(); ++cell) {
        text[cell] = code[cell] ? '1' : '0';
    }
    return text;
}

/// The flag byte's X and Y.
inline constexpr unsigned bad_flag = 0x80;
inline constexpr unsigned alternate_flag = 0x08;

struct plain_track {
    unsigned cylinder = 0;
    unsigned head = 0;
    /// By sector number. With none, the track has IDs only.
    bytes data{};
    unsigned flags = 0;
    unsigned sector_bytes = 512;
    std::vector<unsigned> order{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};

    /// The first cell of the ID mark and of the data mark, in a slot of 512 bytes.
    static std::size_t id_cell(std::size_t slot) { return 16 * (26 + 599 * slot + 12); }
    static std::size_t data_cell(std::size_t slot) { return id_cell(slot) + 16 * (7 + 15); }

    std::string cells() const {
        const auto byte = [](unsigned value) { return static_cast<std::uint8_t>(value); };
        plain_mfm out;
        out.fill(26, 0x4e);
        for (const unsigned sector : order) {
            out.fill(12, 0).field<boost::crc_ccitt_false_t>(
                {0xfe, byte(cylinder), byte(flags | cylinder >> 8 << 4 | head), byte(sector)});
            if (data.empty()) {
                out.fill(599 - 12 - 7, 0x4e);
                continue;
            }
            bytes rest(1 + sector_bytes, 0xf8);
            std::copy_n(&data.at(sector * sector_bytes), sector_bytes, &rest[1]);
            out.fill(15, 0).field<boost::crc_optimal<32, 0x10183031, ~0U>>(rest);
            out.fill(2, 0).fill(sector_bytes == 512 ? 45 : 20, 0x4e);
        }
        return out.fill(10'418 - out.text.size() / 16, 0x4e).text;
    }
};

}  // namespace platter::test
