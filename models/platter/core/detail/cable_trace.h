#pragma once

#include <platter/core/detail/cable.h>
#include <platter/core/detail/vcd_file.h>

namespace platter::detail {

/// Copies a cable's lines to a VCD file.
class cable_trace : private cable_observer {
public:
    /// Taps added later are not traced on their own.
    cable_trace(cable& lines, std::shared_ptr<vcd_file> file, const std::string& scope);

private:
    /// The resolved lines, or what one tap drives or senses.
    struct view {
        const cable::tap* place = nullptr;
        bool drives = false;
        std::size_t first_variable = 0;
        line_set shown = 0;
    };
    struct field {
        line_set mask = 0;
        unsigned shift = 0;
    };

    void add_view(const std::string& scope, view added);
    line_set read(const view& lines) const;
    void show(view& lines, line_set asserted, line_set changed);
    void on_cable(duration now) override;

    cable& cable_;
    std::shared_ptr<vcd_file> file_;
    std::vector<view> views_;
    /// The cable's groups, and for each line the bit of its group.
    std::vector<field> fields_;
    std::array<std::uint32_t, 32> field_bit_{};
    line_set active_low_ = 0;
};

}  // namespace platter::detail
