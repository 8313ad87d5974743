#include <platter/suites/detail/random/campaign.h>

#include <fmt/core.h>

namespace platter::detail::traffic {
namespace {

using scsi::bus_error;
using scsi::misstep;
using scsi::phase;

bool sees_bad_parity(const nexus& path, const roster& devices) {
    return !path.to.manual.is_sasi() && path.from.options().parity &&
           devices.checks_parity(path.to.device.id());
}

bool can_send_bad_parity(const nexus& path) {
    return path.to.device.takes_bus_errors() && path.from.options().atn &&
           path.from.options().check_parity;
}

bool moves_blocks(const errand& task) {
    return task.what == errand::kind::read || task.what == errand::kind::write;
}

/// One byte of a command.
struct spot {
    phase during;
    std::size_t byte;
};

/// Half of them are in the data, if it has any.
spot draw_spot(const errand& task, const std::vector<phase>& others, bool in_data, dice& luck) {
    if (in_data && moves_blocks(task) && (others.empty() || luck.below(2) == 0)) {
        return {task.what == errand::kind::read ? phase::data_in : phase::data_out,
                luck.below(std::size_t{task.blocks.count} * task.path->to.block_bytes)};
    }
    const phase during = luck.one_of(others);
    return {during, during == phase::command ? luck.below(task.order.cdb.size()) : 0};
}

misstep& add_misstep(errand& task, misstep::kind what, spot where) {
    return task.order.missteps.emplace_back(misstep{what, where.during, where.byte});
}

void add_bus_fault(errand& task, bus_error::kind what, spot where) {
    task.bus_error = {what, where.during, where.byte};
    task.offender = fmt::format("target{}", task.path->to.device.id());
}

void draw_parity_error(errand& task, const roster& devices, dice& luck) {
    const nexus& path = *task.path;
    if (can_send_bad_parity(path) && (!sees_bad_parity(path, devices) || luck.below(2) == 0)) {
        add_bus_fault(task, bus_error::kind::bad_parity,
                      draw_spot(task, {phase::status, phase::message_in},
                                task.what == errand::kind::read, luck));
        return;
    }
    std::vector<phase> phases{phase::command};
    if (path.from.options().atn) {
        phases.push_back(phase::message_out);
    }
    const spot where = draw_spot(task, phases, task.what == errand::kind::write, luck);
    add_misstep(task, misstep::kind::bad_parity, where);
    task.offender = path.from.initiator().basename();
    // A target may ask for a message again.
    if (where.during != phase::message_out) {
        task.must_fail =
            fmt::format("byte {} of {} had bad parity", where.byte, to_string(where.during));
    }
}

bool suits(trouble what, const errand& task) {
    if (what == trouble::medium_error || what == trouble::recoverable_error) {
        return task.what == errand::kind::read || task.what == errand::kind::verify;
    }
    return what != trouble::bus_free || moves_blocks(task);
}

}  // namespace

bool can_have(trouble what, const nexus& path, const roster& devices) {
    switch (what) {
        case trouble::parity_error:
            return sees_bad_parity(path, devices) || can_send_bad_parity(path);
        case trouble::medium_error:
        case trouble::recoverable_error: return path.to.device.takes_flaws(path.to.lun);
        case trouble::abort: return !path.to.manual.is_sasi() && path.from.options().atn;
        case trouble::bus_free: return path.to.device.takes_bus_errors();
        case trouble::reset:
        case trouble::stall: break;
    }
    return true;
}

void draw_trouble(errand& task, const campaign& run, dice& luck) {
    // More than a revolution of any drive.
    constexpr duration longest_stall = 20ms;
    const nexus& path = *task.path;
    const roster& devices = run.context().devices;
    fault_weights weights = run.chosen().faults;
    for (std::size_t kind = 0; kind < weights.size(); ++kind) {
        const auto what = static_cast<trouble>(kind);
        weights[kind] = can_have(what, path, devices) && suits(what, task) ? weights[kind] : 0;
    }
    if (!luck.chance(run.chosen().fault_rate) || weights == fault_weights{}) {
        return;
    }
    disturbance& cause = task.causes.emplace();
    cause.what = static_cast<trouble>(luck.weighted(weights));
    cause.by = &path;
    std::vector<phase> anywhere{phase::command, phase::status, phase::message_in};
    if (path.from.options().atn) {
        anywhere.push_back(phase::message_out);
    }
    switch (cause.what) {
        case trouble::reset:
            add_misstep(task, misstep::kind::reset, draw_spot(task, anywhere, true, luck));
            break;
        case trouble::stall: {
            const spot where = draw_spot(task, anywhere, true, luck);
            add_misstep(task, misstep::kind::stall, where).length = luck.up_to(longest_stall);
            break;
        }
        case trouble::abort:
            add_misstep(task, misstep::kind::attention,
                        draw_spot(task, {phase::command}, true, luck))
                .messages = {scsi::message::abort};
            break;
        case trouble::parity_error: draw_parity_error(task, devices, luck); break;
        case trouble::bus_free:
            add_bus_fault(task, bus_error::kind::bus_free, draw_spot(task, {}, true, luck));
            break;
        case trouble::medium_error:
        case trouble::recoverable_error: {
            const bool fatal = cause.what == trouble::medium_error;
            cause.lba = task.blocks.lba + luck.below(task.blocks.count);
            task.flaw = {cause.lba, !fatal};
            // A SCSI-1 drive may have read the block ahead. A fault empties a SCSI-2 drive's cache.
            if (fatal && path.to.manual.bus != scsi::standard::scsi1) {
                task.must_fail = fmt::format("block {} could not be read", cause.lba);
            }
            break;
        }
    }
}

}  // namespace platter::detail::traffic
