#include <platter/base/detail/time_units.h>
#include <platter/report/detail/page/command_text.h>
#include <platter/report/detail/page/timeline.h>
#include <platter/report/detail/report_parts.h>
#include <platter/scsi/detail/protocol/messages.h>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <utility>

namespace platter::detail {
namespace {

template <class Number>
std::string cell_of(std::optional<Number> number) {
    return number ? std::to_string(*number) : "null";
}

std::string packed_hex(const bytes& data, std::size_t most) {
    const auto end = data.begin() + static_cast<std::ptrdiff_t>(std::min(data.size(), most));
    return fmt::format("\"{:02x}\"", fmt::join(data.begin(), end, ""));
}

/// In ns, or 0 for a pause so short that it is just a part of its phase.
std::int64_t wait_between(duration from, duration to) {
    constexpr duration shortest = 100us;
    return from < to && to - from >= shortest ? whole_ns(to) - whole_ns(from) : 0;
}

}  // namespace

void row_list::add(duration start, std::optional<duration> end, std::string_view rest) {
    const std::int64_t ns = whole_ns(start);
    const bool ends = end && *end != never;
    fmt::format_to(std::back_inserter(cells_), "{}{},{}{}{}", cells_.empty() ? "" : ",",
                   ns - std::exchange(last_start_, ns),
                   ends ? std::to_string(whole_ns(*end) - ns) : "null", rest.empty() ? "" : ",",
                   rest);
}

void row_list::write(std::string& json) const {
    json.append("{\"cells\":[").append(cells_).append(fmt::format("],\"count\":{}}}", count_));
}

void drive_track::on_seek(duration start, duration settled, unsigned from, unsigned to) {
    if (seek_ && seek_->start != start) {
        end_seek();
    }
    seek_ = {start, settled, from, to};
}

void drive_track::end_seek() {
    if (seek_ && seeks_.take_place()) {
        seeks_.add(seek_->start, seek_->settled, fmt::format("{},{}", seek_->from, seek_->to));
    }
}

void drive_track::on_rotation(duration from, const rotation& turning) {
    if (!(std::exchange(rotation_, turning) == turning) && rotations_.take_place()) {
        rotations_.add(from, std::max(from, turning.at_speed),
                       fmt::format("{},{}", whole_ns(turning.index), in_ns(turning.period)));
    }
}

void drive_track::add(const seek_record& seek) {
    if (seeks_.take_place()) {
        seeks_.add(seek.start, seek.end, fmt::format("null,{}", seek.steps));
    }
}

void drive_track::add(const sector_record& sector) {
    if (sectors_.take_place()) {
        sectors_.add(
            sector.time, sector.time,
            fmt::format("{},{},{},{:d},\"{}\"", sector.cylinder, sector.head, sector.sector,
                        sector.written, sector.id_ok ? sector.data : "bad_id"));
    }
}

void drive_track::add_index(duration time) {
    if (indexes_.take_place()) {
        indexes_.add(time, time, "");
    }
}

void drive_track::write(std::string& json) {
    end_seek();
    json += "{\"name\":" + nlohmann::json(name_).dump();
    for (const auto& [key, list] : {std::pair{"seeks", &seeks_},
                                    {"rotations", &rotations_},
                                    {"indexes", &indexes_},
                                    {"sectors", &sectors_}}) {
        json += fmt::format(",\"{}\":", key);
        list->write(json);
    }
    json += "}";
}

std::size_t timeline::word(std::string text) {
    const auto [place, added] = places_.try_emplace(text, words_.size());
    if (added) {
        words_.push_back(std::move(text));
    }
    return place->second;
}

void timeline::follow(const scsi::bus_event& event, bool listed) {
    if (!phases_.is_full()) {
        owners_.add(event, listed);
    }
}

void timeline::add(const scsi::bus_event& event) {
    using kind = scsi::bus_event::kind;
    follow(event, event.what != kind::bus_free);
    if (event.what == kind::bus_free || !phases_.take_place()) {
        return;
    }
    std::string text = meaning(event);
    if (!event.data.empty() && event.during == scsi::phase::command) {
        text = name_of_command(event.data[0], is_controller(event.target));
    } else if (!event.data.empty() && event.during >= scsi::phase::message_out) {
        text = describe_messages(event.data);
    }
    // A target may set the phase lines long before its first REQ, and leave them after its last.
    const duration begun =
        event.what == kind::transfer ? std::min(event.first_request, event.end) : event.start;
    phases_.add(
        event.start, event.end,
        fmt::format("{},{},{},{}", word(std::string(phase_name(event))), word(std::move(text)),
                    wait_between(event.start, begun), wait_between(event.idle_from, event.end)));
}

void timeline::add(const command_record& command) {
    constexpr std::size_t bytes_shown = 16;
    if (!commands_.take_place()) {
        return;
    }
    const scsi::result& outcome = command.outcome;
    if (outcome.how == scsi::ending::unfinished) {
        // No more will come of a reselection that was under way.
        end_phases(outcome.end);
    }
    const command_text text = describe_command(command, is_controller(command.target));
    const std::string status = outcome.status ? fmt::format("{:02X}h {}", *outcome.status,
                                                            scsi::status_name(*outcome.status))
                                              : "";
    commands_.add(outcome.start, std::max(outcome.start, outcome.end),
                  fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},[{}]",
                              cell_of(command.step), cell_of(command.host), cell_of(command.target),
                              packed_hex(command.cdb, bytes_shown), word(text.name),
                              cell_of(text.lba), word(text.fields), word(text.answer), word(status),
                              outcome.data_bytes, packed_hex(outcome.data_in, bytes_shown),
                              word(describe_messages(outcome.messages_in)),
                              word(std::string(name_of(outcome.how))), cell_of(command.lun()),
                              cell_of(outcome.tag), fmt::join(owners_.take(outcome), ",")));
}

drive_track& timeline::drive(const std::string& name) {
    return drives_.try_emplace(name, name).first->second;
}

void timeline::write(std::string& json) {
    json += "{\"words\":" + nlohmann::json(words_).dump() + ",\"phases\":";
    phases_.write(json);
    json += ",\"commands\":";
    commands_.write(json);
    json += ",\"drives\":[";
    for (auto& [name, track] : drives_) {
        json += json.back() == '[' ? "" : ",";
        track.write(json);
    }
    json += "]}";
}

}  // namespace platter::detail
