#include <platter/core/detail/cable_trace.h>

namespace platter::detail {

cable_trace::cable_trace(cable& lines, std::shared_ptr<vcd_file> file, const std::string& scope)
    : cable_(lines), file_(std::move(file)) {
    for (const line_group& group : lines.groups()) {
        std::fill_n(&field_bit_[group.shift()], group.width(), 1U << fields_.size());
        fields_.push_back({group.mask, group.shift()});
        active_low_ |= group.active_low() ? group.mask : 0;
    }
    add_view(scope, {});
    for (const auto& tap : lines.taps()) {
        if (file_->with_taps()) {
            add_view(scope + "." + tap->device + ".drive", {tap.get(), true});
            add_view(scope + "." + tap->device + ".sense", {tap.get(), false});
        }
    }
    if (!views_.empty()) {
        lines.call_after_change(*this);
    }
}

void cable_trace::add_view(const std::string& scope, view added) {
    bool wanted = false;
    for (const line_group& group : cable_.groups()) {
        const std::size_t number = file_->declare(scope, group.name, group.width());
        file_->set(number, group.levels(0));
        added.first_variable = number + 1 - fields_.size();
        wanted = wanted || file_->wants(number);
    }
    if (wanted) {
        views_.push_back(added);
    }
}

line_set cable_trace::read(const view& lines) const {
    if (lines.place == nullptr) {
        return cable_.lines();
    }
    return lines.drives ? lines.place->driven : cable_.lines_at(*lines.place);
}

void cable_trace::show(view& lines, line_set asserted, line_set changed) {
    lines.shown = asserted;
    std::uint32_t due = 0;
    for (; changed != 0; changed &= changed - 1) {
        due |= field_bit_[__builtin_ctz(changed)];
    }
    for (; due != 0; due &= due - 1) {
        const unsigned group = __builtin_ctz(due);
        const auto [mask, shift] = fields_[group];
        file_->change(lines.first_variable + group, ((asserted ^ active_low_) & mask) >> shift);
    }
}

void cable_trace::on_cable(duration now) {
    file_->move_to(now);
    for (view& lines : views_) {
        const line_set asserted = read(lines);
        show(lines, asserted, asserted ^ lines.shown);
    }
}

}  // namespace platter::detail
