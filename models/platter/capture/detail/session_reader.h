#pragma once

#include <platter/capture/detail/capture_reader.h>
#include <platter/capture/detail/zip_archive.h>

namespace platter::capture::detail {

/// What sigrok's sessions and DSView's share: a zip of settings, and of samples at one rate.
class session_reader : public capture_reader {
protected:
    static constexpr std::size_t most_channels = 1024;

    /// Members with the names `prefix` and a number, read as one.
    class chunks {
    public:
        chunks(const session_reader& session, std::string prefix, std::uint64_t first);
        /// One member.
        chunks(const session_reader& session, const std::string& name);

        /// Fills the buffer, unless they end. Returns the count.
        std::size_t read(bytes& buffer);
        /// The number that was looked for in vain.
        std::uint64_t next_number() const { return next_; }

    private:
        const session_reader& session_;
        std::string prefix_;
        std::uint64_t next_ = 0;
        std::string name_;
        std::unique_ptr<byte_source> source_;
    };

    /// `settings` is the member that has lines of "key = value".
    session_reader(zip_archive zip, std::string settings);

    const zip_archive& zip() const { return zip_; }
    std::optional<std::string> setting(const std::string& key) const;
    std::uint64_t number_setting(const std::string& key) const;
    /// The names in the keys "probe<N>", by N.
    std::map<unsigned, std::string> probes() const;
    void add_channel(std::size_t scope, const std::string& name);
    std::size_t place_of(const variable& signal) const {
        return &signal - header_.variables.data();
    }

    duration time_of(std::uint64_t sample) const;
    /// Ends the one stretch, and returns its time.
    duration finish(std::uint64_t samples, level_sink& sink);

    [[noreturn]] void fail(std::string_view cause) const { fail_file(zip_.file(), cause); }

private:
    zip_archive zip_;
    std::string settings_name_;
    std::map<std::string, std::string> settings_;
    std::optional<double> hertz_;
};

/// These throw input_error.
std::unique_ptr<capture_reader> read_sigrok_session(zip_archive zip);
std::unique_ptr<capture_reader> read_dsview_session(zip_archive zip);

}  // namespace platter::capture::detail
