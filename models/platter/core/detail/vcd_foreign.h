#pragma once

#include <platter/core/detail/vcd_groups.h>

#include <map>

namespace platter::detail {

/// Cuts another writer's text as a vcd_file cuts its own: by group, by time and into bits. The
/// text comes in whole lines.
class vcd_foreign {
public:
    vcd_foreign(vcd_groups& groups, bool one_bit) : groups_(groups), one_bit_(one_bit) {}

    /// These two return what is to be written.
    std::string declarations(std::string_view text);
    std::string changes(std::string_view text);

    /// The last value of each signal, to open a window with.
    std::string values() const;

private:
    struct signal {
        /// Above 1 only if it is written as bits.
        unsigned bits = 1;
        /// With all its bits.
        std::string value;
    };

    std::string declare(const std::string& line);
    static void write(const std::string& code, const signal& changed, std::string_view before,
                      std::string& text);

    vcd_groups& groups_;
    bool one_bit_;
    std::vector<std::string> scopes_;
    /// Those that are kept, by code.
    std::map<std::string, signal, std::less<>> signals_;
};

}  // namespace platter::detail
