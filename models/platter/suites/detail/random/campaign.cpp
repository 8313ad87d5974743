#include <platter/report/detail/outcome.h>
#include <platter/suites/detail/random/campaign.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail::traffic {
namespace {

void note_rewrite(errand& task, const errand& other) {
    task.rewritten = task.rewritten ||
                     (task.causes && task.causes->what == trouble::medium_error &&
                      other.what == errand::kind::write && other.blocks.holds(task.causes->lba));
}

}  // namespace

bool is_good(const scsi::result& outcome) {
    return ended_with(outcome, scsi::status::good);
}

bool has_sense(const scsi::result& outcome) {
    return ended_with(outcome, scsi::status::check_condition) ||
           (outcome.how == scsi::ending::bus_free && !outcome.status);
}

scsi::command nexus::command(std::uint8_t opcode, std::uint8_t length) const {
    return {to.device.id(), scsi::make_cdb(opcode, 0, length, to.lun), {}, to.lun};
}

std::optional<scsi::sense_data> nexus::sense_in(const scsi::result& answer) const {
    if (!is_good(answer)) {
        return std::nullopt;
    }
    return to.manual.is_sasi() ? scsi::decode_sasi_sense(answer.data_in)
                               : scsi::decode_sense(answer.data_in);
}

campaign::campaign(const step_source& source, suite_context& context)
    : source_(source),
      context_(context),
      plan_(read_plan(source.spec, context)),
      name_(fmt::format("random{}", context.random_steps++)) {
    for (device_under_test* device : plan_.targets) {
        add_disks(*device);
    }
    for (disk& unit : disks_) {
        const std::size_t before = paths_.size();
        for (host* station : plan_.hosts) {
            if ((unit.device.id() < 8 || station->options().wide) &&
                (station->id() < 8 || unit.manual.wide)) {
                paths_.push_back({*station, unit});
            }
        }
        if (paths_.size() == before) {
            source.spec.fail(
                fmt::format("none of the step's hosts can select target {}, since a narrow device "
                            "has only the IDs 0 to 7",
                            unit.device.id()));
        }
    }
    refuse_what_none_has();
}

void campaign::add_disks(device_under_test& device) {
    const device_manual& manual = device.manual();
    std::vector<unsigned> luns = plan_.luns;
    // RTL may have any LUN, and is sure to have the first.
    for (unsigned lun = 0; plan_.luns.empty() && lun < (manual.generic ? 1 : 8); ++lun) {
        if (lun == 0 || device.block_bytes(lun)) {
            luns.push_back(lun);
        }
    }
    for (const unsigned lun : luns) {
        const std::optional<unsigned> block_bytes = device.block_bytes(lun);
        if (!block_bytes) {
            source_.spec.fail(fmt::format("target {} has no drive at LUN {}", device.id(), lun));
        }
        const disk& unit =
            disks_.emplace_back(disk{device, manual, lun, *block_bytes, device.capacity(lun)});
        if (manual.is_sasi() && !unit.capacity && !plan_.last_lba) {
            source_.spec.fail(fmt::format(
                R"(SASI cannot ask target {} for its size, so give "last_lba")", device.id()));
        }
    }
}

// A weight that the user has given must not go unheeded.
void campaign::refuse_what_none_has() const {
    const json_value& body = source_.spec.at("random");
    const json_value* faults = body.find("faults");
    for (std::size_t kind = 0; faults != nullptr && kind < plan_.faults.size(); ++kind) {
        if (plan_.faults[kind] > 0 &&
            std::none_of(paths_.begin(), paths_.end(), [&](const nexus& path) {
                return can_have(static_cast<trouble>(kind), path, context_.devices);
            })) {
            faults->at(trouble_names()[kind])
                .fail("none of the step's hosts and targets can have this fault");
        }
    }
    const bool may_tag = std::any_of(paths_.begin(), paths_.end(), [](const nexus& path) {
        return path.from.options().scsi2 && path.from.options().disconnect &&
               path.to.manual.bus == scsi::standard::scsi2;
    });
    const bool wants_tags = plan_.tags[1] + plan_.tags[2] + plan_.tags[3] > 0;
    for (const std::string_view key : {"tags", "depth"}) {
        if (const json_value* given = body.find(key);
            given != nullptr && !may_tag && (key == "tags" ? wants_tags : plan_.depth > 1)) {
            given->fail(R"(this needs a SCSI-2 target, and a SCSI-2 host with "disconnect")");
        }
    }
}

std::uint64_t campaign::resets() const {
    // Each host counts every reset, but not in the same delta cycle.
    std::uint64_t most = 0;
    for (host* station : plan_.hosts) {
        most = std::max(most, station->initiator().resets());
    }
    return most;
}

void campaign::when_ready(nexus& path, const step::callback& then) {
    // A target need not answer at once after a reset.
    constexpr duration reset_to_selection = 1ms;
    const duration now = context_.alarms.now();
    if (std::exchange(resets_seen_, resets()) != resets()) {
        quiet_until_ = now + reset_to_selection;
    }
    if (now < quiet_until_) {
        context_.alarms.set(quiet_until_ - now, [this, &path, then] { when_ready(path, then); });
        return;
    }
    const device_under_test& device = path.to.device;
    const std::pair wanted{resets_seen_, path.to.lun};
    const auto known = prepared_.find(device.id());
    if (!path.to.manual.is_sasi() || (known != prepared_.end() && known->second == wanted)) {
        then();
        return;
    }
    const std::vector<scsi::command> parameters = device.preparation(path.to.lun);
    prepared_[device.id()] = wanted;
    if (parameters.empty()) {
        then();
        return;
    }
    send(path, parameters.front(),
         [this, &path, then, cdb = parameters.front().cdb](const scsi::result& outcome) {
             if (!is_good(outcome) && outcome.how != scsi::ending::reset) {
                 fail(path, cdb, "it got " + describe_status(outcome));
             }
             when_ready(path, then);
         });
}

void campaign::send(nexus& path, const scsi::command& order, const listener& then) {
    send(path, order, then, 0);
}

void campaign::send(nexus& path, const scsi::command& order, const listener& then, unsigned tries) {
    // Ever more slowly, for about two minutes.
    constexpr unsigned most_tries = 2000;
    path.from.send(order, [this, &path, order, then, tries](const scsi::result& outcome) {
        context_.commands.add({source_.number, path.from.id(), order.target, order.cdb, outcome});
        if (outcome.how == scsi::ending::unfinished) {
            fail(path, order.cdb, "the run ended during it");
        } else if (ended_with(outcome, scsi::status::busy) && tries < most_tries) {
            context_.alarms.set(1ms * (1 << std::min(tries, 6U)), [=, &path] {
                when_ready(path, [=, &path] { send(path, order, then, tries + 1); });
            });
        } else {
            then(outcome);
        }
    });
}

void campaign::enter(errand& task) {
    if (task.causes) {
        task.met.push_back(*task.causes);
    }
    for (errand* other : under_way_) {
        if (&other->path->to.device != &task.path->to.device) {
            continue;
        }
        if (other->path == task.path) {
            other->crowded = task.crowded = true;
        }
        note_rewrite(task, *other);
        note_rewrite(*other, task);
        if (other->causes) {
            task.met.push_back(*other->causes);
        }
        if (task.causes) {
            other->met.push_back(*task.causes);
        }
    }
    under_way_.push_back(&task);
}

void campaign::leave(const errand& task) {
    under_way_.erase(std::find(under_way_.begin(), under_way_.end(), &task));
}

void campaign::fail(const nexus& path, const bytes& cdb, const std::string& cause) {
    if (std::exchange(failed_, true)) {
        return;
    }
    context_.results.steps[source_.number].failures.push_back(
        fmt::format("{}: at {}, host {} to target {}, LUN {}, command {}: {}", source_.spec.place(),
                    to_string(context_.alarms.now()), path.from.id(), path.to.device.id(),
                    path.to.lun, to_hex(cdb), cause));
}

}  // namespace platter::detail::traffic
