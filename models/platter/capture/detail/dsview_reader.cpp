#include <platter/capture/detail/session_reader.h>

#include <fmt/format.h>

#include <algorithm>

namespace platter::capture::detail {
namespace {

/// Each channel has a folder of blocks, "L-<channel>/<block>", with the first sample of a byte in
/// its lowest bit.
class dsview_reader : public session_reader {
public:
    explicit dsview_reader(zip_archive archive) : session_reader(std::move(archive), "header") {
        if (setting("device mode").value_or("0") != "0") {
            fail("DSView saved this in its oscilloscope or analog mode; it has no logic channel");
        }
        if (!setting("version") || number_setting("version") < 2) {
            fail("this is DSView's first format; open it in DSView and export it as a VCD");
        }
        // As in DSView, the probes take the folders in order, whatever their numbers.
        unsigned folder = 0;
        std::vector<std::string> lost;
        for (const auto& [number, name] : probes()) {
            while (folder <= most_channels && !zip().has(fmt::format("L-{}/0", folder))) {
                ++folder;
            }
            if (folder > most_channels) {
                lost.push_back(in_quotes(name));
                continue;
            }
            add_channel(0, name);
            folders_.push_back(fmt::format("L-{}/", folder++));
        }
        if (!lost.empty() && !zip().is_cut()) {
            fail(fmt::format("its header names {}, but it has samples of {}",
                             counted(folders_.size() + lost.size(), "channel"), folders_.size()));
        }
        if (!lost.empty()) {
            header_.loss = fmt::format("the file is cut short, and has lost the channels {}",
                                       fmt::join(lost, ", "));
            notes_.push_back(header_.loss);
        }
    }

    duration play(const std::vector<line_source>& sources, std::size_t cables,
                  level_sink& sink) override {
        std::vector<channel> channels;
        channels.reserve(sources.size());
        for (const line_source& source : sources) {
            const std::string& folder = folders_[place_of(*source.signal)];
            require_blocks(folder);
            channels.push_back({source, chunks(*this, folder, 0), bytes(buffer_bytes)});
        }
        levels_.assign(cables, {});
        // A part that was saved between cursors states the length of the whole.
        const std::uint64_t stated = channels.empty() ? 0 : number_setting("total samples");
        std::uint64_t samples = 0;
        for (std::size_t size = buffer_bytes; size == buffer_bytes && !channels.empty();) {
            std::size_t most = 0;
            for (channel& each : channels) {
                const std::size_t count = each.blocks.read(each.buffer);
                size = std::min(size, count);
                most = std::max(most, count);
            }
            if (size != most && !zip().is_cut()) {
                fail("its channels differ in length");
            }
            const std::uint64_t end = std::min(samples + 8 * size, stated);
            for (std::size_t at = 0; samples < end; ++at, samples = std::min(samples + 8, end)) {
                play_byte(channels, at, samples, end, sink);
            }
        }
        return finish(samples, sink);
    }

private:
    static constexpr std::size_t buffer_bytes = 1 << 14;

    struct channel {
        line_source source;
        chunks blocks;
        bytes buffer;
        unsigned last = 0;
    };

    void require_blocks(const std::string& folder) const {
        const std::uint64_t blocks = number_setting("total blocks");
        for (std::uint64_t block = 0; block < blocks && !zip().is_cut(); ++block) {
            if (!zip().has(folder + std::to_string(block))) {
                fail(fmt::format("it lacks the block {}{}", folder, block));
            }
        }
    }

    void play_byte(std::vector<channel>& channels, std::size_t at, std::uint64_t first,
                   std::uint64_t end, level_sink& sink) {
        unsigned edges = first == 0 ? 1 : 0;
        for (channel& each : channels) {
            const unsigned byte = each.buffer[at];
            edges |= (byte ^ (byte << 1 | each.last)) & 0xff;
            each.last = byte >> 7;
        }
        for (; edges != 0 && first + __builtin_ctz(edges) < end; edges &= edges - 1) {
            const int bit = __builtin_ctz(edges);
            for (const channel& each : channels) {
                levels_[each.source.cable].put(each.source, (each.buffer[at] >> bit & 1) != 0);
            }
            sink.on_instant(time_of(first + bit), levels_);
        }
    }

    /// Of each variable.
    std::vector<std::string> folders_;
    levels levels_;
};

}  // namespace

std::unique_ptr<capture_reader> read_dsview_session(zip_archive zip) {
    return std::make_unique<dsview_reader>(std::move(zip));
}

}  // namespace platter::capture::detail
