#include <platter/capture/detail/capture_recorder.h>

#include <fmt/core.h>

namespace platter::capture::detail {
namespace {

line_set mask_of(const std::vector<line_group>& groups, std::string_view name) {
    for (const line_group& group : groups) {
        if (group.name == name) {
            return group.mask;
        }
    }
    return 0;
}

}  // namespace

drive_track& track_of(page_record& record, unsigned unit) {
    return record.events.drive(fmt::format("drive {}", unit));
}

capture_recorder::capture_recorder(const feed_context& context, page_record& record,
                                   level_sink& next)
    : context_(context),
      record_(record),
      next_(next),
      command_index_(mask_of(context.bus.lines, "index_n")),
      data_index_(mask_of(context.bus.data_lines, "index_n")) {
    const bus_layout& bus = context.bus;
    record.is_capture = true;
    record.events.controllers = controllers_of(bus, context.declared);
    record.camera.listen_to(context.log);
    record.camera.add_link(bus.scope, {});
    for (unsigned cable = 0; cable <= bus.data_cables; ++cable) {
        std::vector<line_group> captured;
        for (const line_group& group : bus.lines_of(cable)) {
            if ((group.mask & context.lines.captured[cable]) != 0) {
                captured.push_back(group);
            }
        }
        record.camera.add_cable(captured, cable > 0 ? std::optional(cable - 1) : std::nullopt);
    }
}

void capture_recorder::on_instant(duration now, const levels& cables) {
    if (before_.empty()) {
        record_.start = now;
    } else if (command_index_ != 0 && !paused_at_) {
        find_indexes(now, cables);
    }
    for (std::size_t cable = 0; cable <= context_.bus.data_cables; ++cable) {
        if (paused_at_) {
            record_.camera.sample(cable, *paused_at_, 0, ~line_set{0});
        }
        record_.camera.sample(cable, now, cables[cable].asserted, cables[cable].unknown);
    }
    paused_at_.reset();
    before_ = cables;
    next_.on_instant(now, cables);
}

void capture_recorder::on_end(duration now) {
    paused_at_ = now;
    next_.on_end(now);
    record_.events.end_phases(now);
}

// A drive's own index is the better one: the command cable has it only while it is selected.
void capture_recorder::find_indexes(duration now, const levels& cables) {
    // A pulse that comes sooner was under way when the drive's gates opened.
    constexpr duration gate_time = 1us;
    const auto rose = [&](std::size_t cable, line_set mask) {
        return (cables[cable].asserted & ~before_[cable].asserted & mask) != 0;
    };
    for (unsigned unit = 0; unit < context_.bus.data_cables; ++unit) {
        if (rose(unit + 1, data_index_)) {
            track_of(record_, unit).add_index(now);
        }
    }
    // On either kind of command cable, the select lines come first, from bit 0.
    const line_set select = context_.bus.lines.front().mask;
    selected_at_ = rose(0, select) ? now : selected_at_;
    if (rose(0, command_index_) && now - selected_at_ > gate_time) {
        const line_set selected = cables[0].asserted & select;
        const unsigned unit = selected != 0 ? __builtin_ctz(selected) : 0;
        if (data_index_ == 0 || !context_.has(unit + 1, data_index_)) {
            track_of(record_, unit).add_index(now);
        }
    }
}

}  // namespace platter::capture::detail
