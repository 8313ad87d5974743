// Seeded mutations of good files. Each is read through or refused with its place; under the
// sanitizers, nothing else may happen.
#include <platter/base/error.h>
#include <platter/capture/detail/check.h>
#include <platter/media/image.h>
#include <platter/report/detail/page/html_page.h>

#include "analyser_files.h"
#include "captures.h"
#include "support/property.h"
#include "unit/image_builders.h"

#include <fmt/core.h>

namespace platter::test {
namespace {

class deaf_listener : public capture::detail::traffic_listener {
public:
    void on_phase(const scsi::bus_event& /*event*/) override {}
    void on_command(const command_record& /*command*/) override {}
    void on_seek(const platter::detail::seek_record& /*seek*/) override {}
    void on_sector(const platter::detail::sector_record& /*sector*/,
                   const bytes& /*data*/) override {}
};

std::size_t any_place(const std::string& text) {
    return any_below(static_cast<int>(text.size()) + 1);
}

/// Damage to the syntax, or to the bytes of a binary file.
void damage(std::string& text) {
    static const std::vector<std::string> words{" $end ",
                                                " $var ",
                                                " $scope ",
                                                " $upscope $end ",
                                                " $dumpoff ",
                                                " $dumpon ",
                                                "#",
                                                "b",
                                                "[",
                                                "[2147483647:-2147483648]",
                                                "99999999999999999999",
                                                "4294967295",
                                                ".5",
                                                " r1 ",
                                                ",",
                                                ";\"",
                                                "\r",
                                                "X",
                                                "-1e400",
                                                "/0",
                                                "\\",
                                                std::string(4, '\0'),
                                                std::string(4, '\xff')};
    const std::size_t at = any_below(2) == 0 ? any_place(text) : any_place(text.substr(0, 1500));
    switch (any_below(5)) {
        case 0: text.insert(at, any_of(words)); break;
        case 1: text.replace(at, 4, any_of(words).substr(0, 4)); break;
        case 2: text.erase(at, any_below(40)); break;
        case 3: text.replace(at, 1, 1, static_cast<char>(any_below(256))); break;
        default: text.insert(at, text.substr(any_place(text), any_below(200)));
    }
}

/// Damage that leaves a good VCD, and so reaches the checkers and the decoders.
void disturb(std::string& text) {
    const std::size_t body = text.find("$enddefinitions");
    const std::size_t at = text.find("\n#", body + any_place(text.substr(body)));
    const std::size_t name = text.rfind("$var wire 1 ", any_below(static_cast<int>(body)));
    if (at != std::string::npos && name != std::string::npos) {
        const std::size_t code = name + std::string_view("$var wire 1 ").size();
        text.insert(at, fmt::format("\n{}{}{}", "0011xz"[any_below(6)],
                                    text.substr(code, text.find(' ', code) - code),
                                    any_below(50) == 0 ? " $dumpoff $end $dumpon $end" : ""));
    }
}

class Fuzz : public CaptureTest {
protected:
    void fuzz_vcd(const std::string& scenario, const std::string& bus, int cases) const {
        record(scenario);
        const std::string whole = folder.text("run.vcd");
        const std::string seed = bus.rfind("scsi", 0) == 0
                                     ? whole.substr(0, whole.find("\n#", 30'000))
                                     : resampled(whole, 0, 1'500'000);
        capture::detail::check_options options;
        options.capture = "a.vcd";
        options.bus = bus;
        options.profile = scenario;
        int read = 0;
        int refused = 0;
        EXPECT_TRUE(holds_for(cases, [&] {
            std::string text = seed;
            const bool keeps_syntax = any_below(2) == 0;
            for (int edits = 1 + any_below(keeps_syntax ? 60 : 3); edits > 0; --edits) {
                keeps_syntax ? disturb(text) : damage(text);
            }
            deaf_listener listener;
            detail::page_record page;
            options.page = any_below(8) == 0 ? &page : nullptr;
            try {
                const report results = check_capture(
                    options, capture::detail::open_text(text_source(text), "a.vcd"), listener);
                RC_ASSERT(json::accept(to_json(results)));
                if (options.page != nullptr) {
                    RC_ASSERT(page_data(to_html(results, page)).is_object());
                }
                ++read;
            } catch (const input_error& error) {
                RC_ASSERT(!keeps_syntax);
                RC_ASSERT(std::string(error.what()).rfind("a.vcd:", 0) == 0U);
                ++refused;
            }
        }));
        EXPECT_GT(read, cases / 4);
        EXPECT_GT(refused, cases / 8);
    }

    /// Without a map, a capture whose names were hit gets a suggestion, which is fuzzed too.
    void fuzz_file(const std::function<std::string()>& damaged, int cases) const {
        capture::detail::check_options options;
        options.capture = folder / "fuzzed";
        options.bus = "scsi1";
        options.sample_period = 20ns;
        int read = 0;
        int refused = 0;
        EXPECT_TRUE(holds_for(cases, [&] {
            std::string content = damaged();
            content.resize(any_below(4) == 0 ? any_place(content) : content.size());
            folder.write("fuzzed", content);
            deaf_listener listener;
            try {
                const report results = check_capture(
                    options, capture::detail::open_capture(options.capture), listener);
                RC_ASSERT(json::accept(to_json(results)));
                ++read;
            } catch (const input_error& error) {
                RC_ASSERT(std::string(error.what()).rfind(options.capture + ":", 0) == 0U);
                ++refused;
            }
        }));
        EXPECT_GT(read, 0);
        EXPECT_GT(refused, 0);
    }

    line_table short_run() const {
        record("scsi-single-command", "--vcd-bits --vcd-only scsi --vcd-to 30us");
        return table_of(folder.text("run.vcd"), 100);
    }

    void fuzz_csvs(int cases) const {
        line_table table = short_run();
        std::vector<std::string> seeds{saleae_csv(table), ila_csv(table, "HEX"),
                                       ila_csv(table, "SIGNED"), in_utf16(saleae_csv(table))};
        for (std::string& name : table.names) {
            name.insert(0, "SCSI_");
        }
        seeds.push_back(saleae_csv(table));
        fuzz_file(
            [&] {
                std::string text = any_of(seeds);
                damage(text);
                return text;
            },
            cases);
    }

    /// A zip's checks would stop most damage to a member, so half of it comes before packing.
    void fuzz_sessions(int cases) const {
        const line_table table = short_run();
        const std::vector<zip_members> seeds{dsview_members(table, 16), sigrok_members(table, 64)};
        fuzz_file(
            [&] {
                zip_members members = any_of(seeds);
                const bool inside = any_below(2) == 0;
                if (inside) {
                    damage(members[any_below(any_of<int>({2, static_cast<int>(members.size())}))]
                               .second);
                }
                std::string zip = zip_of(members, any_below(2) == 0);
                if (!inside) {
                    damage(zip);
                }
                return zip;
            },
            cases);
    }

    void fuzz_images(int cases) const {
        const std::string track =
            plain_track{0, 0, bytes(512), 0, 512, {0}}.cells().substr(0, 9600);
        const std::vector<std::pair<std::string, bytes>> seeds{
            {"a.emu", build_emu(1, {track, track})},
            {"a.tran", build_tran(2, 1, {{0, 0, intervals_of(track)}})}};
        int refused = 0;
        EXPECT_TRUE(holds_for(cases, [&] {
            const auto [name, content] = any_of(seeds);
            std::string text(content.begin(), content.end());
            damage(text);
            try {
                media::inspect_image(folder.write(name, text));
            } catch (const input_error& error) {
                RC_ASSERT(std::string(error.what()).find(name + ": offset ") != std::string::npos);
                ++refused;
            }
        }));
        EXPECT_GT(refused, cases / 4);
    }
};

using FullFuzz = Fuzz;

TEST_F(Fuzz, ScsiVcd) {
    fuzz_vcd("scsi-disconnect", "scsi1", 200);
}

TEST_F(Fuzz, WideScsi2Vcd) {
    fuzz_vcd("scsi2-tagged-queue", "scsi2", 60);
}

TEST_F(Fuzz, St506Vcd) {
    fuzz_vcd("first-sector", "st506", 60);
}

TEST_F(Fuzz, WrenVcd) {
    fuzz_vcd("wren-sector", "wren", 60);
}

TEST_F(Fuzz, AnalyserCsvs) {
    fuzz_csvs(300);
}

TEST_F(Fuzz, AnalyserSessions) {
    fuzz_sessions(200);
}

TEST_F(Fuzz, TrackImages) {
    fuzz_images(200);
}

TEST_F(FullFuzz, EveryReader) {
    fuzz_vcd("scsi-disconnect", "scsi1", 10'000);
    fuzz_vcd("scsi2-tagged-queue", "scsi2", 5000);
    fuzz_vcd("first-sector", "st506", 2000);
    fuzz_vcd("wren-sector", "wren", 2000);
    fuzz_csvs(10'000);
    fuzz_sessions(10'000);
    fuzz_images(10'000);
}

}  // namespace
}  // namespace platter::test
