#include <platter/core/detail/cable_trace.h>

namespace platter::detail {

cable_trace::cable_trace(cable& lines, std::shared_ptr<vcd_file> file, const std::string& scope)
    : cable_(lines), file_(std::move(file)), scope_(scope) {
    add_view(scope, [&lines] { return lines.lines(); });
    for (const auto& tap : lines.taps()) {
        if (file_->with_taps()) {
            const cable::tap* place = tap.get();
            const std::string device = scope + "." + place->device;
            add_view(device + ".drive", [place] { return place->driven; });
            add_view(device + ".sense", [&lines, place] { return lines.lines_at(*place); });
        }
    }
    lines.call_after_change(*this);
}

void cable_trace::add_label(std::string_view name, std::string_view (*decode)(line_set)) {
    decode_ = decode;
    label_.set(decode(cable_.lines()));
    label_.attach(file_, scope_, name);
}

void cable_trace::add_view(const std::string& scope, std::function<line_set()> read) {
    view& added = views_.emplace_back();
    added.read = std::move(read);
    for (const line_group& group : cable_.groups()) {
        const std::size_t number = file_->declare(scope, group.name, group.width());
        added.first_variable = number + 1 - cable_.groups().size();
    }
    show(added, ~line_set{0});
}

void cable_trace::show(view& lines, line_set changed) {
    std::size_t number = lines.first_variable;
    for (const line_group& group : cable_.groups()) {
        if ((changed & group.mask) != 0) {
            file_->set(number, group.levels(lines.shown));
        }
        ++number;
    }
}

void cable_trace::on_cable(duration /*now*/) {
    for (view& lines : views_) {
        const line_set asserted = lines.read();
        show(lines, std::exchange(lines.shown, asserted) ^ asserted);
    }
    if (decode_ != nullptr) {
        label_.set(decode_(cable_.lines()));
    }
}

}  // namespace platter::detail
