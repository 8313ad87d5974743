#include <platter/hda/detail/drive_wiring.h>
#include <platter/report/detail/page/html_page.h>
#include <platter/scsi/detail/link/harness.h>
#include <platter/system/detail/run/run_recorder.h>
#include <platter/system/detail/run/scenario_run.h>

#include <fmt/core.h>

namespace platter::detail {

class run_recorder::cable_tap : private cable_observer {
public:
    cable_tap(cable& lines, edge_camera& camera, std::optional<unsigned> unit)
        : cable_(lines), camera_(camera), number_(camera.add_cable(lines.groups(), unit)) {
        camera.sample(number_, 0ns, lines.lines());
        lines.call_after_change(*this);
    }

private:
    void on_cable(duration now) override { camera_.sample(number_, now, cable_.lines()); }

    cable& cable_;
    edge_camera& camera_;
    std::size_t number_;
};

/// The phases of a bus at tlm. The decoder of the pins gets one REQ for each burst, and the
/// burst's own bytes then take the place of what it made of that.
class run_recorder::burst_decoder {
public:
    explicit burst_decoder(timeline& events)
        : decoder_([this, &events](scsi::bus_event event) {
              event.data = std::exchange(data_, {});
              event.count = std::exchange(count_, 0);
              if (event.what == scsi::bus_event::kind::transfer) {
                  event.first_request = first_request_;
                  event.idle_from = idle_from_;
              }
              first_request_ = never;
              events.add(event);
          }) {}

    void see(duration now, const scsi::detail::tlm_message& sent) {
        namespace line = scsi::detail::line;
        using kind = scsi::detail::tlm_message::kind;
        if (sent.what == kind::lines) {
            lines_ = sent.lines;
            phase_ = (lines_ & line::bsy) != 0 ? phase_ : std::nullopt;
            decoder_.decode(now, phase_ ? (lines_ & ~line::phase) | *phase_ : lines_);
        } else if (sent.what == kind::transfer) {
            burst_ = sent.bytes;
            phase_ = scsi::detail::lines_of(burst_.kind);
            for (const line_set strobe : {line::req, line_set{0}}) {
                decoder_.decode(now, (lines_ & ~line::phase) | *phase_ | strobe);
            }
            first_request_ = std::min(first_request_, std::max(now, burst_.start));
            idle_from_ = never;
        } else if (sent.what == kind::transferred && phase_) {
            const std::size_t count = burst_.size * burst_.pace.width;
            const std::size_t kept = is_data(burst_.kind) ? 1 : scsi::bus_event::kept_bytes;
            data_.insert(data_.end(), burst_.data,
                         burst_.data + std::min(count, kept - data_.size()));
            count_ += count;
            idle_from_ = now;
        }
    }

    void finish() { decoder_.finish(kernel_clock().now()); }

private:
    scsi::detail::bus_decoder decoder_;
    line_set lines_ = 0;
    std::optional<line_set> phase_;
    scsi::detail::burst burst_;
    bytes data_;
    std::size_t count_ = 0;
    duration first_request_ = never;
    duration idle_from_ = never;
};

run_recorder::run_recorder(scenario_run& run, page_record& record) : record_(record) {
    record.camera.listen_to(run.findings());
    scsi::bus& bus = run.system().bus();
    if (const auto& lines = bus.internals().lines) {
        add_link("scsi", *lines);
        monitor_ = std::make_unique<scsi::monitor>(
            "page_monitor", bus,
            [&record](const scsi::bus_event& event) { record.events.add(event); });
    } else {
        bursts_ = std::make_unique<burst_decoder>(record.events);
        bus.internals().fabric->onlooker = [this](duration now, const auto& sent) {
            bursts_->see(now, sent);
        };
    }
    for (const auto& device : run.system().targets()) {
        device->record(*this);
    }
}

run_recorder::~run_recorder() = default;

motion_watch& run_recorder::add_drive(unsigned id, std::optional<unsigned> unit) {
    record_.events.controllers[id] = unit.has_value();
    return record_.events.drive(unit ? fmt::format("target {} drive {}", id, *unit)
                                     : fmt::format("target {}", id));
}

void run_recorder::add_link(std::string_view prefix, cable& lines) {
    std::vector<std::string> devices;
    for (const auto& place : lines.taps()) {
        devices.push_back(place->device);
    }
    record_.camera.add_link(prefix, std::move(devices));
    taps_.emplace_back(lines, record_.camera, std::nullopt);
}

void run_recorder::add_cables(std::string_view prefix, drive_wiring& wiring) {
    if (!wiring.command) {
        return;
    }
    add_link(prefix, *wiring.command);
    for (unsigned unit = 0; unit < wiring.data.size(); ++unit) {
        if (!wiring.drive_names[unit].empty()) {
            taps_.emplace_back(*wiring.data[unit], record_.camera, unit);
        }
    }
}

void run_recorder::finish() {
    monitor_ ? monitor_->finish() : bursts_->finish();
    record_.events.end_phases(kernel_clock().now());
}

}  // namespace platter::detail
