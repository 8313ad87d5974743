#include <platter/base/detail/byte_order.h>
#include <platter/suites/detail/random/campaign.h>

#include <fmt/core.h>

namespace platter::detail::traffic {
namespace {

std::vector<scsi::command> questions_for(const nexus& path) {
    std::vector<scsi::command> questions{path.command(scsi::opcode::test_unit_ready)};
    // Another host's message may have reset the target, which ends any agreement.
    questions.front().renegotiate = true;
    if (!path.to.board && !path.to.manual.is_sasi()) {
        questions.push_back(path.command(scsi::opcode::inquiry, 36));
        questions.push_back(path.command(scsi::opcode::read_capacity));
    }
    return questions;
}

/// Returns false if it is no answer to READ CAPACITY.
bool take_capacity(disk& unit, const bytes& size) {
    constexpr std::uint32_t largest_block = 1 << 16;
    if (size.size() != 8 || big_endian(&size[4], 4) - 1 >= largest_block ||
        big_endian(size.data(), 4) == UINT32_MAX) {
        return false;
    }
    unit.size = size;
    unit.capacity = big_endian(size.data(), 4) + 1;
    unit.block_bytes = big_endian(&size[4], 4);
    return true;
}

void choose_blocks(campaign& run, const nexus& path) {
    disk& unit = path.to;
    // Without READ CAPACITY, it may well have no command of ten bytes at all.
    const std::uint32_t end = unit.capacity.value_or(1U << 21);
    unit.first = run.chosen().first_lba;
    unit.last = std::min(run.chosen().last_lba.value_or(end - 1), end - 1);
    if (unit.first > unit.last) {
        const std::uint8_t last_asked =
            unit.size.empty() ? scsi::opcode::test_unit_ready : scsi::opcode::read_capacity;
        run.fail(
            path, path.command(last_asked).cdb,
            fmt::format(R"(the disk's last block is {}, which is before "first_lba")", unit.last));
        return;
    }
    unit.board.emplace(unit.block_bytes);
    choose_places(unit, run);
}

void take_answers(campaign& run, nexus& path, const scsi::readiness& found) {
    const bool asked_size = found.cdb[0] == scsi::opcode::read_capacity;
    const bool needs_no_size = asked_size && run.chosen().last_lba && found.sense &&
                               found.sense->key == scsi::sense_key::illegal_request;
    if (!found.good && !needs_no_size) {
        run.fail(path, found.cdb,
                 describe_failure(path, found.outcome, found.sense) +
                     (asked_size ? R"(; give "last_lba")" : ""));
        return;
    }
    path.clear_at = found.resets;
    if (asked_size) {
        path.to.identity = found.answers[1];
    }
    if (const bytes& size = found.outcome.data_in;
        asked_size && found.good && !take_capacity(path.to, size)) {
        run.fail(path, found.cdb,
                 fmt::format(R"("{}" is no last block and block length)", to_hex(size)));
    } else if (!path.to.board) {
        choose_blocks(run, path);
    }
}

void survey_from(std::size_t place, campaign& run, const step::callback& done) {
    if (place == run.paths().size() || run.has_failed()) {
        done();
        return;
    }
    nexus& path = run.paths()[place];
    path.driver->start_make_ready(questions_for(path),
                                  [place, &run, &path, done](const scsi::readiness& found) {
                                      take_answers(run, path, found);
                                      survey_from(place + 1, run, done);
                                  });
}

}  // namespace

void survey(campaign& run, const step::callback& done) {
    survey_from(0, run, done);
}

}  // namespace platter::detail::traffic
