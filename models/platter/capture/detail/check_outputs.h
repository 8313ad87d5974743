#pragma once

#include <platter/capture/detail/check.h>
#include <platter/capture/detail/report_spool.h>
#include <platter/report/detail/page/html_page.h>

namespace platter::capture::detail {

struct check_files {
    std::optional<path> report;
    std::optional<path> junit;
    std::optional<path> html;
    /// The best copy of each sector of a drive cable, in the order of their addresses.
    std::optional<path> extract;
};

/// Keeps what the files of a check need from its traffic, and writes them.
class check_outputs {
public:
    /// Tells `options` what it is to write, and must outlive the check.
    check_outputs(check_files files, check_options& options);

    void add(const command_record& command);
    void add(const seek_record& seek);
    void add(const sector_record& sector, const bytes& data);

    /// Tries every file, and then throws input_error for those that failed. `on_extract` is told
    /// how many sectors were written, and how many of those had been corrected.
    void write(const report& results,
               const std::function<void(std::size_t, std::size_t)>& on_extract);

private:
    struct copy {
        bytes data;
        bool good = false;
    };

    check_files files_;
    page_record page_;
    report_spool spool_;
    /// By drive, cylinder, head and sector.
    std::map<std::array<unsigned, 4>, copy> copies_;
};

}  // namespace platter::capture::detail
