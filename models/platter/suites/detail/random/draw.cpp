#include <platter/suites/detail/random/campaign.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail::traffic {
namespace {

constexpr std::uint32_t six_byte_blocks = 1U << 21;

/// Of RTL, only the commands that the conformance suite asks for are assumed.
bool has_command(const disk& unit, std::uint8_t opcode) {
    if (!unit.manual.generic) {
        return unit.manual.commands.count(opcode) != 0;
    }
    return !unit.size.empty() &&
           (opcode == scsi::opcode::read_10 || opcode == scsi::opcode::write_10);
}

/// How many blocks a busy place has, so that transfers there often overlap.
std::uint32_t place_length(const plan& chosen) {
    return 4 * chosen.max_blocks;
}

block_run draw_blocks(const disk& unit, const plan& chosen, dice& luck, std::uint32_t sequel) {
    const unsigned where = luck.below(8);
    std::uint64_t lba =
        std::uint64_t{luck.one_of(unit.busy_places)} + luck.below(place_length(chosen));
    if (where == 0) {
        lba = luck.between(unit.first, unit.last);
    } else if (where <= 2) {
        lba = sequel;
    }
    if (lba < unit.first || lba > unit.last) {
        lba = luck.between(unit.first, unit.last);
    }
    // Most transfers are short.
    const unsigned count = luck.between(1, luck.between(1, chosen.max_blocks));
    return {static_cast<std::uint32_t>(lba),
            static_cast<unsigned>(std::min<std::uint64_t>(
                luck.below(16) == 0 ? chosen.max_blocks : count, unit.last - lba + 1))};
}

/// A command that names blocks, in six bytes or in ten as its opcode says.
scsi::command at_blocks(const nexus& path, std::uint8_t opcode, block_run blocks) {
    scsi::command order = path.command(opcode);
    order.cdb = scsi::make_cdb(opcode, blocks.lba, blocks.count, path.to.lun);
    if (order.cdb.size() == 6) {
        // The control byte that suits the drive.
        order.cdb.back() = path.to.device.read(path.to.lun, blocks.lba, 1).cdb.back();
    }
    return order;
}

/// The opcode of six bytes, or its twin of ten.
std::uint8_t either_length(const disk& unit, std::uint8_t opcode, std::uint32_t lba, bool longer) {
    constexpr std::uint8_t group_1 = 0x20;
    const auto twin = static_cast<std::uint8_t>(opcode | group_1);
    return lba >= six_byte_blocks || (longer && has_command(unit, twin)) ? twin : opcode;
}

void draw_transfer(errand& task, bool writes, dice& luck) {
    const disk& unit = task.path->to;
    std::uint8_t opcode = either_length(unit, writes ? scsi::opcode::write_6 : scsi::opcode::read_6,
                                        task.blocks.lba, luck.below(2) == 0);
    if (writes && luck.below(8) == 0 && has_command(unit, scsi::opcode::write_and_verify)) {
        opcode = scsi::opcode::write_and_verify;
    }
    task.what = writes ? errand::kind::write : errand::kind::read;
    task.order = at_blocks(*task.path, opcode, task.blocks);
    if (writes) {
        task.version = luck.between(0, UINT32_MAX);
        task.order.data_out = unit.board->content(task.version, task.blocks);
    }
}

// None of these changes the disk, or what it is to do with later commands.
void draw_other(errand& task, dice& luck) {
    constexpr std::uint8_t all_pages = 0x3f;
    const nexus& path = *task.path;
    const disk& unit = path.to;
    bytes opcodes{scsi::opcode::test_unit_ready, scsi::opcode::request_sense};
    for (const std::uint8_t opcode :
         bytes{scsi::opcode::rezero_unit, sasi_opcode::read_verify, scsi::opcode::seek_6,
               scsi::opcode::mode_sense_6, scsi::opcode::verify}) {
        if (has_command(unit, opcode)) {
            opcodes.push_back(opcode);
        }
    }
    if (!unit.identity.empty()) {
        opcodes.push_back(scsi::opcode::inquiry);
    }
    if (!unit.size.empty()) {
        opcodes.push_back(scsi::opcode::read_capacity);
    }
    const block_run blocks = std::exchange(task.blocks, {});
    switch (const std::uint8_t opcode = luck.one_of(opcodes)) {
        case scsi::opcode::request_sense: task.order = path.driver->sense_command(); break;
        case sasi_opcode::read_verify:
        case scsi::opcode::verify:
            task.what = errand::kind::verify;
            task.blocks = blocks;
            task.order = at_blocks(path, opcode, blocks);
            break;
        case scsi::opcode::seek_6:
            task.order = at_blocks(
                path, either_length(unit, opcode, blocks.lba, luck.below(2) == 0), {blocks.lba, 0});
            break;
        case scsi::opcode::inquiry:
            task.order = path.command(opcode, 36);
            task.answer = &unit.identity;
            break;
        case scsi::opcode::mode_sense_6:
            task.order = path.command(opcode, static_cast<std::uint8_t>(luck.between(1, 255)));
            task.order.cdb[2] = all_pages;
            break;
        case scsi::opcode::read_capacity: task.answer = &unit.size; [[fallthrough]];
        default: task.order = path.command(opcode);
    }
}

void draw_illegal(errand& task, dice& luck) {
    const disk& unit = task.path->to;
    task.blocks = {};
    if (luck.below(2) == 0 && unit.capacity) {
        task.what = errand::kind::bad_address;
        task.must_fail = "the block is past the end";
        task.order =
            at_blocks(*task.path, either_length(unit, scsi::opcode::read_6, *unit.capacity, false),
                      {*unit.capacity, 1});
    } else {
        task.what = errand::kind::bad_opcode;
        task.must_fail = "the opcode is reserved";
        task.order = task.path->command(reserved_opcode);
    }
}

}  // namespace

void choose_places(disk& unit, const campaign& run) {
    dice luck = run.dice_for(fmt::format("places of {}.{}", unit.device.id(), unit.lun));
    const std::uint32_t top =
        unit.last - std::min(place_length(run.chosen()) - 1, unit.last - unit.first);
    unit.busy_places = {unit.first, top, luck.between(unit.first, top),
                        luck.between(unit.first, top)};
}

errand draw_errand(nexus& path, const plan& chosen, dice& luck, std::uint32_t& sequel) {
    errand task;
    task.path = &path;
    auto weights = chosen.actions;
    auto what = static_cast<action>(luck.weighted(weights));
    if (what == action::wait) {
        task.wait_before = luck.up_to(chosen.max_wait);
        weights.back() = 0;
        what = static_cast<action>(luck.weighted(weights));
    }
    task.blocks = draw_blocks(path.to, chosen, luck, sequel);
    if (what == action::other) {
        draw_other(task, luck);
    } else if (what == action::illegal) {
        draw_illegal(task, luck);
    } else {
        draw_transfer(task, what == action::write, luck);
        sequel = task.blocks.lba + task.blocks.count;
    }
    if (const std::size_t tag = luck.weighted(chosen.tags); tag > 0 && path.uses_tags(chosen)) {
        task.order.tag = static_cast<scsi::queue_tag>(tag - 1);
    }
    return task;
}

errand read_errand(nexus& path, block_run blocks) {
    errand task;
    task.path = &path;
    task.what = errand::kind::read;
    task.blocks = blocks;
    task.order =
        at_blocks(path, either_length(path.to, scsi::opcode::read_6, blocks.lba, false), blocks);
    return task;
}

}  // namespace platter::detail::traffic
