#pragma once

#include <platter/core/detail/cable.h>
#include <platter/core/detail/vcd_file.h>

#include <functional>

namespace platter::detail {

/// Copies a cable's lines to a VCD file.
class cable_trace : private cable_observer {
public:
    /// Taps added later are not traced on their own.
    cable_trace(cable& lines, std::shared_ptr<vcd_file> file, const std::string& scope);

    /// Adds a word that follows from the lines, such as the bus phase.
    void add_label(std::string_view name, std::string_view (*decode)(line_set));

private:
    struct view {
        std::function<line_set()> read;
        std::size_t first_variable = 0;
        line_set shown = 0;
    };

    void add_view(const std::string& scope, std::function<line_set()> read);
    void show(view& lines, line_set changed);
    void on_cable(duration now) override;

    cable& cable_;
    std::shared_ptr<vcd_file> file_;
    std::string scope_;
    std::vector<view> views_;
    traced_text label_;
    std::string_view (*decode_)(line_set) = nullptr;
};

}  // namespace platter::detail
