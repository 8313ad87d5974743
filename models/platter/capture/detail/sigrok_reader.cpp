#include <platter/capture/detail/numbers.h>
#include <platter/capture/detail/session_reader.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::capture::detail {
namespace {

/// A sample is "unitsize" bytes, with probe 1 in the lowest bit of the first.
class sigrok_reader : public session_reader {
public:
    explicit sigrok_reader(zip_archive archive) : session_reader(std::move(archive), "metadata") {
        if (!setting("capturefile")) {
            fail("this sigrok session has no logic channel");
        }
        unit_bytes_ = number_setting("unitsize");
        if (unit_bytes_ == 0 || unit_bytes_ > most_channels / 8) {
            fail("metadata: \"unitsize\" is not from 1 to 128");
        }
        // The scope is that of sigrok-cli's VCD, so one map serves both.
        header_.scopes.emplace_back("libsigrok");
        for (const auto& [number, name] : probes()) {
            if (number == 0 || number > 8 * unit_bytes_) {
                fail(fmt::format("metadata: probe{} is outside a sample of {}", number,
                                 counted(unit_bytes_, "byte")));
            }
            add_channel(1, name);
            bits_.push_back(number - 1);
        }
    }

    duration play(const std::vector<line_source>& sources, std::size_t cables,
                  level_sink& sink) override {
        const std::string name = setting("capturefile").value_or("");
        chunks data = zip().has(name) ? chunks(*this, name) : chunks(*this, name + "-", 1);
        bytes watched(unit_bytes_);
        for (const line_source& source : sources) {
            const unsigned bit = bits_[place_of(*source.signal)];
            watched[bit / 8] |= static_cast<std::uint8_t>(1U << bit % 8);
        }
        levels lines(cables);
        bytes last(unit_bytes_);
        bytes buffer(unit_bytes_ << 14);
        std::uint64_t samples = 0;
        while (const std::size_t size = data.read(buffer)) {
            for (std::size_t at = 0; at + unit_bytes_ <= size; at += unit_bytes_, ++samples) {
                int changes = samples == 0 ? 1 : 0;
                for (std::size_t i = 0; i < unit_bytes_; ++i) {
                    changes |= (buffer[at + i] ^ last[i]) & watched[i];
                }
                if (changes == 0) {
                    continue;
                }
                std::copy_n(&buffer[at], unit_bytes_, last.begin());
                for (const line_source& source : sources) {
                    const unsigned bit = bits_[place_of(*source.signal)];
                    lines[source.cable].put(source, (last[bit / 8] >> bit % 8 & 1) != 0);
                }
                sink.on_instant(time_of(samples), lines);
            }
        }
        require_no_chunk_after(name + "-", data.next_number());
        return finish(samples, sink);
    }

private:
    void require_no_chunk_after(const std::string& prefix, std::uint64_t missing) const {
        for (const auto& [name, member] : zip().members()) {
            if (!zip().is_cut() && name.rfind(prefix, 0) == 0 &&
                whole_number<std::uint64_t>(name.substr(prefix.size())) > missing) {
                fail(fmt::format("it has {}, but lacks {}{}", printable(name), printable(prefix),
                                 missing));
            }
        }
    }

    std::size_t unit_bytes_ = 0;
    /// Of each variable, in a sample.
    std::vector<unsigned> bits_;
};

}  // namespace

std::unique_ptr<capture_reader> read_sigrok_session(zip_archive zip) {
    return std::make_unique<sigrok_reader>(std::move(zip));
}

}  // namespace platter::capture::detail
