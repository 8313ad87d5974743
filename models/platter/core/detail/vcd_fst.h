#pragma once

#include <platter/base/detail/child_process.h>

namespace platter::detail {

/// Whether an FST's writer closed it, and none of it is missing.
bool is_whole_fst(const path& file);

/// Has GTKWave's vcd2fst turn a stream of VCD into an FST, which is written whole or not at all.
class fst_conversion {
public:
    /// Throws input_error if the file could not be written, or there is no vcd2fst.
    explicit fst_conversion(const path& file);

    int input() const { return converter_.pipe(); }

    /// `fed` says that all the VCD got there. Throws input_error.
    void finish(bool fed);

private:
    /// vcd2fst writes a second file beside its output, so it gets a folder of its own.
    struct workshop {
        explicit workshop(const path& file);
        workshop(const workshop&) = delete;
        workshop& operator=(const workshop&) = delete;
        ~workshop();

        path product() const { return folder / "waveform.fst"; }

        path folder;
    };

    path file_;
    workshop workshop_;
    child_process converter_;
};

}  // namespace platter::detail
