#pragma once

#include <platter/base/detail/files.h>
#include <platter/report/report.h>

#include <cstdio>
#include <map>
#include <memory>

namespace platter::capture::detail {

using namespace platter::detail;

/// Keeps a report's long lists in temporary files, so that they take no memory.
class report_spool {
public:
    /// `list` is a key of the report.
    void add(const std::string& list, std::string_view entry);
    /// Writes the report, with those lists in place of its empty ones. Throws input_error, also for
    /// an entry that could not be kept.
    void write(const path& file, const report& results) const;

private:
    std::map<std::string, std::unique_ptr<std::FILE, decltype(&std::fclose)>> lists_;
    std::string error_;
};

}  // namespace platter::capture::detail
