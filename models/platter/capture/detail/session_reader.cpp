#include <platter/base/detail/time_units.h>
#include <platter/capture/detail/numbers.h>
#include <platter/capture/detail/session_reader.h>

#include <boost/algorithm/string/trim.hpp>
#include <fmt/core.h>

#include <sstream>

namespace platter::capture::detail {

session_reader::chunks::chunks(const session_reader& session, std::string prefix,
                               std::uint64_t first)
    : session_(session), prefix_(std::move(prefix)), next_(first) {}

session_reader::chunks::chunks(const session_reader& session, const std::string& name)
    : session_(session), name_(name), source_(session.zip_.open(name)) {}

std::size_t session_reader::chunks::read(bytes& buffer) {
    std::size_t size = 0;
    while (size < buffer.size()) {
        if (!source_) {
            name_ = prefix_ + std::to_string(next_);
            if (prefix_.empty() || !session_.zip_.has(name_)) {
                break;
            }
            source_ = session_.zip_.open(name_);
            ++next_;
        }
        std::size_t count = 0;
        try {
            count = source_->read(reinterpret_cast<char*>(&buffer[size]), buffer.size() - size);
        } catch (const cut_short_error&) {
            prefix_.clear();
        } catch (const input_error& error) {
            session_.fail(fmt::format("{}: {}", printable(name_), error.what()));
        }
        size += count;
        if (count == 0) {
            source_.reset();
        }
    }
    return size;
}

session_reader::session_reader(zip_archive zip, std::string settings)
    : zip_(std::move(zip)), settings_name_(std::move(settings)) {
    std::istringstream lines(zip_.text_of(settings_name_));
    for (std::string line; std::getline(lines, line);) {
        if (const std::size_t equals = line.find('='); equals != std::string::npos) {
            settings_.emplace(boost::trim_copy(line.substr(0, equals)),
                              boost::trim_copy(line.substr(equals + 1)));
        }
    }
    const std::string rate = setting("samplerate").value_or("0");
    hertz_ = rate_in(rate);
    if (hertz_) {
        header_.sample_period = period_of(*hertz_);
    } else if (rate != "0" && rate != "0 Hz") {
        fail(fmt::format("{}: the samplerate {} is no rate from 1 Hz to 1 THz", settings_name_,
                         in_quotes(rate)));
    }
    header_.sampled = true;
    header_.needs_period = !hertz_;
}

std::optional<std::string> session_reader::setting(const std::string& key) const {
    const auto found = settings_.find(key);
    return found == settings_.end() ? std::nullopt : std::optional(found->second);
}

std::uint64_t session_reader::number_setting(const std::string& key) const {
    const auto number = whole_number<std::uint64_t>(setting(key).value_or(""));
    if (!number) {
        fail(fmt::format("{}: \"{}\" is missing or no whole number", settings_name_, key));
    }
    return *number;
}

std::map<unsigned, std::string> session_reader::probes() const {
    std::map<unsigned, std::string> found;
    for (const auto& [key, name] : settings_) {
        const auto number =
            key.rfind("probe", 0) == 0 ? whole_number<unsigned>(key.substr(5)) : std::nullopt;
        if (number > most_channels) {
            fail(settings_name_ + ": it has more channels than the limit of 1,024");
        }
        if (number) {
            found[*number] = name.empty() ? key : name;
        }
    }
    return found;
}

void session_reader::add_channel(std::size_t scope, const std::string& name) {
    header_.variables.push_back(
        {scope, name, std::to_string(header_.variables.size()), 1, std::nullopt});
    header_.variables.back().split_off_range();
}

// A period such as 24 MHz's is no whole number of picoseconds.
duration session_reader::time_of(std::uint64_t sample) const {
    const long double period = hertz_ ? 1e12L / *hertz_ : period_.count();
    const long double time = period * sample + 0.5L;
    if (time > longest_run.count()) {
        fail(fmt::format("sample {} is past the limit of 50 days", sample));
    }
    return duration{static_cast<std::int64_t>(time)};
}

duration session_reader::finish(std::uint64_t samples, level_sink& sink) {
    const bool cut = zip_.is_cut();
    if (samples == 0) {
        fail(cut ? "the file is cut short before the first sample" : "it holds no samples");
    }
    const duration end = time_of(samples);
    sink.on_end(end);
    if (cut) {
        note_cut("after " + counted(samples, "sample"), end);
    }
    return end;
}

}  // namespace platter::capture::detail
