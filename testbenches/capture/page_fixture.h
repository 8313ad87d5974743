#pragma once

#include "captures.h"

namespace platter::test {

class Page : public CaptureTest {
protected:
    json page_of(const std::string& command) const {
        const auto outcome = folder.run("platter " + command + " --html page.html");
        EXPECT_LT(outcome.status, 2) << outcome.output;
        return page_data(folder.text("page.html"));
    }

    std::string scenario(const json& system, const char* steps) const {
        folder.write("own.json", json{{"system", system}, {"steps", json::parse(steps)}}.dump());
        return "own.json";
    }

    /// A list of the timeline, with each row's own start in its first cell.
    static std::vector<json> rows(const json& list, std::size_t width) {
        std::vector<json> all;
        std::int64_t start = 0;
        const json& cells = list.at("cells");
        for (auto at = cells.begin(); at != cells.end(); at += static_cast<int>(width)) {
            all.emplace_back(json::array_t(at, at + static_cast<int>(width)))[0] = start +=
                at->get<std::int64_t>();
        }
        return all;
    }

    static std::string word(const json& page, const json& place) {
        return page["timeline"]["words"].at(place.get<std::size_t>());
    }

    static constexpr std::size_t phase_cells = 6;
    static constexpr std::size_t command_cells = 18;

    /// The data is late from after the second selection to before the reselection.
    static constexpr const char* late_data = R"([{"cdb": "03 00 00 00 12 00"},
        {"fault": {"kind": "delayed", "line": "scsi.db_n", "delay": "90ns", "after": "50us",
                   "lasts": "2ms"}},
        {"cdb": "28 00 00 01 02 03 00 00 01 00"}])";
};

}  // namespace platter::test
