#pragma once

#include <filesystem>
#include <memory>

namespace platter {

namespace detail {
class vcd_file;
}

/// A VCD file. Pass it to the trace() of each cable and device before the simulation starts.
class vcd_writer {
public:
    struct options {
        /// Adds what each device drives and senses, beside the resolved lines.
        bool taps = false;
    };

    /// Throws input_error if the file cannot be created.
    explicit vcd_writer(const std::filesystem::path& file);
    vcd_writer(const std::filesystem::path& file, const options& choices);
    vcd_writer(const vcd_writer&) = delete;
    vcd_writer& operator=(const vcd_writer&) = delete;
    ~vcd_writer();

    /// Ends the file at the present time. Throws input_error if any of it could not be written.
    void close();

    const std::shared_ptr<detail::vcd_file>& internals() const { return file_; }

private:
    std::shared_ptr<detail::vcd_file> file_;
};

}  // namespace platter
