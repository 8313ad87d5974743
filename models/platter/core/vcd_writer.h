#pragma once

#include <platter/base/time.h>

#include <filesystem>
#include <memory>
#include <vector>

namespace platter {

namespace detail {
class vcd_file;
}

/// A VCD file, or an FST if its name ends in ".fst". Pass it to the trace() of each cable and
/// device before the simulation starts.
class vcd_writer {
public:
    struct options {
        /// Adds what each device drives and senses, beside the resolved lines.
        bool taps = false;
        /// The file opens with every value at `from`, and ends at `to`. Times stay the run's own.
        duration from{};
        duration to = never;
        /// A group is the path of a scope or a signal: "scsi", "st506.data0", "scsi.req_n".
        /// The file has those in `only`, or all if that is empty, less those in `skip`.
        std::vector<std::string> only{};
        std::vector<std::string> skip{};
        /// A name that ends in ".gz" asks for this too.
        bool gzip = false;
        /// Writes each bit of a vector as a signal, such as db_n_3, and leaves out words.
        bool one_bit = false;
        /// A file that grows past this gets one warning, and goes on.
        std::uint64_t warn_after_bytes = std::uint64_t{1} << 30;
    };

    /// Throws input_error if the file cannot be created, the window ends before it begins, or an
    /// FST is asked for and there is no vcd2fst.
    explicit vcd_writer(const std::filesystem::path& file);
    vcd_writer(const std::filesystem::path& file, const options& choices);
    vcd_writer(const vcd_writer&) = delete;
    vcd_writer& operator=(const vcd_writer&) = delete;
    ~vcd_writer();

    /// Ends the file at the present time. Throws input_error if any of it could not be written, or
    /// if a group named no signal.
    void close();

    const std::shared_ptr<detail::vcd_file>& internals() const { return file_; }

private:
    std::shared_ptr<detail::vcd_file> file_;
};

}  // namespace platter
