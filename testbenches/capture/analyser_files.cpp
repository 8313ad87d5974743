#include "analyser_files.h"

#include <boost/crc.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <sstream>

namespace platter::test {
namespace {

std::string low_byte_first(std::size_t value, int count) {
    std::string text;
    for (; count > 0; --count, value >>= 8) {
        text += static_cast<char>(value & 0xff);
    }
    return text;
}

std::string packed_bits(const std::string& levels) {
    std::string packed((levels.size() + 7) / 8, '\0');
    for (std::size_t i = 0; i < levels.size(); ++i) {
        packed[i / 8] = static_cast<char>(packed[i / 8] | (levels[i] - '0') << i % 8);
    }
    return packed;
}

}  // namespace

std::vector<std::string> line_table::samples() const {
    std::vector<std::string> all;
    for (std::size_t row = 1; row < rows.size(); ++row) {
        all.resize(rows[row].first, rows[row - 1].second);
    }
    return all;
}

line_table table_of(const std::string& vcd, std::int64_t period_ns) {
    line_table table{{}, {}, period_ns};
    std::map<std::string, std::size_t> places;
    std::istringstream words(vcd);
    for (std::string word; words >> word;) {
        if (std::string code; word == "$var" && words >> word >> word >> code >> word) {
            places[code] = table.names.size();
            table.names.push_back(word);
        } else if (word[0] == '#') {
            const std::int64_t sample = (std::stoll(word.substr(1)) + period_ns - 1) / period_ns;
            if (table.rows.empty()) {
                table.rows.emplace_back(0, std::string(places.size(), '0'));
            } else if (sample > table.rows.back().first) {
                table.rows.emplace_back(sample, std::string(table.rows.back().second));
            }
        } else if (const auto place = places.find(word.substr(1));
                   place != places.end() && !table.rows.empty()) {
            table.rows.back().second[place->second] = word[0];
        }
    }
    table.rows.emplace_back(table.rows.back().first + 8, std::string(table.rows.back().second));
    return table;
}

std::string saleae_csv(const line_table& table) {
    std::string text = fmt::format("Time [s],{}\n", fmt::join(table.names, ","));
    for (const auto& [sample, levels] : table.rows) {
        const std::int64_t ns = sample * table.period_ns;
        text += fmt::format("{}.{:09},{}\n", ns / 1'000'000'000, ns % 1'000'000'000,
                            fmt::join(levels, ","));
    }
    return text;
}

std::string ila_csv(const line_table& table, const std::string& radix) {
    const std::size_t data =
        std::find(table.names.begin(), table.names.end(), "db_n_0") - table.names.begin();
    std::string text = "Sample in Buffer,Sample in Window,TRIGGER";
    std::string radixes = "Radix - UNSIGNED,UNSIGNED,UNSIGNED";
    for (std::size_t i = 0; i < table.names.size(); ++i) {
        if (i < data || i >= data + 8) {
            text += ",top/u_scsi/" + table.names[i];
            radixes += ",HEX";
        }
    }
    text += fmt::format(",top/u_scsi/db_n[7:0]\n{},{}\n", radixes, radix);
    const std::map<std::string, std::string> forms{{"HEX", "{:02x}"},
                                                   {"BINARY", "{:08b}"},
                                                   {"OCTAL", "{:03o}"},
                                                   {"UNSIGNED", "{}"},
                                                   {"SIGNED", "{}"}};
    std::size_t number = 0;
    for (std::string levels : table.samples()) {
        const int byte = static_cast<std::uint8_t>(packed_bits(levels.substr(data, 8))[0]);
        levels.erase(data, 8);
        text += fmt::format("{0},{0},{1:d},{2},{3}\n", number, number == 0, fmt::join(levels, ","),
                            fmt::format(fmt::runtime(forms.at(radix)),
                                        radix == "SIGNED" && byte > 127 ? byte - 256 : byte));
        ++number;
    }
    return text;
}

std::string in_utf16(const std::string& text) {
    std::string wide = "\xff\xfe";
    for (const char letter : text) {
        wide += {letter, '\0'};
    }
    return wide;
}

zip_members dsview_members(const line_table& table, std::size_t block_bytes) {
    const std::vector<std::string> samples = table.samples();
    zip_members members{
        {"header", fmt::format("[version]\nversion = 3\n[header]\ndevice mode = 0\n"
                               "total samples = {}\ntotal blocks = {}\n"
                               "samplerate = {} MHz\n",
                               samples.size(), (samples.size() - 1) / 8 / block_bytes + 1,
                               1000 / table.period_ns)}};
    for (std::size_t line = 0; line < table.names.size(); ++line) {
        // Every other channel is switched off.
        members[0].second += fmt::format("probe{} = {}\n", 2 * line, table.names[line]);
        std::string levels;
        for (const std::string& sample : samples) {
            levels += sample[line];
        }
        const std::string packed = packed_bits(levels);
        for (std::size_t at = 0; at < packed.size(); at += block_bytes) {
            members.emplace_back(fmt::format("L-{}/{}", 2 * line, at / block_bytes),
                                 packed.substr(at, block_bytes));
        }
    }
    return members;
}

zip_members sigrok_members(const line_table& table, std::size_t chunk_bytes) {
    zip_members members{
        {"version", "2"},
        {"metadata",
         fmt::format("[device 1]\ncapturefile=logic-1\nsamplerate={} MHz\nunitsize={}\n",
                     1000 / table.period_ns, (table.names.size() + 7) / 8)}};
    for (std::size_t line = 0; line < table.names.size(); ++line) {
        members[1].second += fmt::format("probe{}={}\n", line + 1, table.names[line]);
    }
    std::string packed;
    for (const std::string& sample : table.samples()) {
        packed += packed_bits(sample);
    }
    for (std::size_t at = 0; at < packed.size(); at += chunk_bytes) {
        members.emplace_back(fmt::format("logic-1-{}", at / chunk_bytes + 1),
                             packed.substr(at, chunk_bytes));
    }
    return members;
}

std::string zip_of(const zip_members& members, bool deflated) {
    std::string zip;
    for (const auto& [name, content] : members) {
        boost::crc_32_type crc;
        crc.process_bytes(content.data(), content.size());
        // Deflate's one last block of plain bytes.
        const std::string data = deflated
                                     ? fmt::format("\1{}{}{}", low_byte_first(content.size(), 2),
                                                   low_byte_first(~content.size(), 2), content)
                                     : content;
        const std::string sizes = low_byte_first(crc.checksum(), 4) +
                                  low_byte_first(data.size(), 4) +
                                  low_byte_first(content.size(), 4);
        zip += fmt::format("PK\3\4{}{}{}{}{}{}{}", low_byte_first(20, 2),
                           low_byte_first(deflated ? 0x80008 : 0, 8),
                           deflated ? low_byte_first(0, 12) : sizes, low_byte_first(name.size(), 4),
                           name, data, deflated ? "PK\7\10" + sizes : "");
    }
    return zip + "PK\1\2";
}

}  // namespace platter::test
