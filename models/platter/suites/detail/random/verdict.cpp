#include <platter/report/detail/outcome.h>
#include <platter/suites/detail/random/campaign.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail::traffic {
namespace {

namespace sense_key {
constexpr std::uint8_t recovered = 0x1;
constexpr std::uint8_t medium = 0x3;
constexpr std::uint8_t hardware = 0x4;
constexpr std::uint8_t illegal = 0x5;
constexpr std::uint8_t attention = 0x6;
constexpr std::uint8_t aborted = 0xb;
}  // namespace sense_key

bool reads_medium(const errand& task) {
    return task.what == errand::kind::read || task.what == errand::kind::verify ||
           task.order.cdb[0] == 0x2e;
}

bool has_met(const errand& task, trouble what) {
    return std::any_of(task.met.begin(), task.met.end(),
                       [what](const disturbance& each) { return each.what == what; });
}

bool was_aborted(const errand& task) {
    return std::any_of(task.met.begin(), task.met.end(), [&](const disturbance& each) {
        return each.what == trouble::abort && each.by == task.path;
    });
}

bool has_flaw(const errand& task, trouble what, std::uint32_t lba) {
    return std::any_of(task.met.begin(), task.met.end(), [&](const disturbance& each) {
        return each.what == what && &each.by->to == &task.path->to && each.lba == lba;
    });
}

/// Whether one of the blocks that it reads passes `test`: the one that the sense names, if any.
template <class Test>
bool at_some_block(const errand& task, const scsi::sense_data* sense, Test test) {
    if (!reads_medium(task)) {
        return false;
    }
    if (sense != nullptr && sense->information) {
        return task.blocks.holds(*sense->information) && test(*sense->information);
    }
    for (unsigned i = 0; i < task.blocks.count; ++i) {
        if (test(task.blocks.lba + i)) {
            return true;
        }
    }
    return false;
}

/// Whether the step has given the command a cause to fail with this sense, or with any if null.
bool is_explained(const errand& task, const scsi::sense_data* sense) {
    const disk& unit = task.path->to;
    const bool sasi = unit.manual.is_sasi();
    // RTL need not have SCSI-2's additional codes.
    const auto is = [&](std::uint8_t key, std::uint8_t code) {
        return sense == nullptr ||
               (sasi ? sense->code == code
                     : sense->key == key && (unit.manual.generic || sense->code == code));
    };
    const auto has_key = [&](std::uint8_t key) {
        return !sasi && (sense == nullptr || sense->key == key);
    };
    const auto flawed = [&](trouble what) {
        return at_some_block(task, sense,
                             [&](std::uint32_t lba) { return has_flaw(task, what, lba); });
    };
    // A reset stops a controller's write at once. Its class 1 has the errors of a sector.
    const bool torn = sasi && (sense == nullptr || sense->key == 1) &&
                      at_some_block(task, sense, [&](std::uint32_t lba) {
                          return unit.board->may_be_torn(task.ticket, lba);
                      });
    const bool broken_off =
        has_met(task, trouble::parity_error) || has_met(task, trouble::bus_free);
    const bool still_seeking = sasi && task.order.cdb[0] == 0x00 && is(0, 0x08);
    return torn || still_seeking ||
           (task.what == errand::kind::bad_opcode && is(sense_key::illegal, 0x20)) ||
           (task.what == errand::kind::bad_address && is(sense_key::illegal, 0x21)) ||
           (task.attention_due && !sasi && is(sense_key::attention, 0x29)) ||
           (is(sense_key::medium, 0x11) && flawed(trouble::medium_error)) ||
           (has_key(sense_key::recovered) && flawed(trouble::recoverable_error)) ||
           (broken_off &&
            (has_key(sense_key::aborted) || (unit.manual.generic && has_key(sense_key::hardware))));
}

std::optional<std::string> check_blocks(const errand& task, const bytes& data, bool good) {
    disk& unit = task.path->to;
    const std::size_t whole =
        std::min<std::size_t>(data.size() / unit.block_bytes, task.blocks.count);
    for (std::uint32_t i = 0; task.what == errand::kind::read && i < whole; ++i) {
        const std::uint32_t lba = task.blocks.lba + i;
        // A drive may be set to send the block that it could not read.
        if (!good && has_flaw(task, trouble::medium_error, lba)) {
            continue;
        }
        if (auto wrong =
                unit.board->check(task.ticket, lba, &data[std::size_t{i} * unit.block_bytes])) {
            return wrong;
        }
    }
    return std::nullopt;
}

std::optional<std::string> judge_success(const errand& task, const scsi::result& outcome) {
    const bool disturbed = has_met(task, trouble::parity_error) || was_aborted(task);
    // A target may have had the host send a garbled byte again.
    const bool resent = has_met(task, trouble::parity_error) && task.path->to.manual.generic &&
                        std::count(outcome.messages_in.begin(), outcome.messages_in.end(), 3) > 0;
    if (!task.must_fail.empty() && !resent && !task.rewritten) {
        return fmt::format("it got GOOD status, although {}", task.must_fail);
    }
    if (!disturbed && (outcome.messages_in.empty() || outcome.messages_in.back() != 0)) {
        return "it ended with no COMMAND COMPLETE";
    }
    if (!disturbed && outcome.unreported_parity_error) {
        return "a byte came with bad parity";
    }
    if (task.answer != nullptr && outcome.data_in != *task.answer) {
        return fmt::format(R"(it returned "{}", but "{}" before)", to_hex(outcome.data_in),
                           to_hex(*task.answer));
    }
    const bool reads = task.what == errand::kind::read;
    const std::size_t length = std::size_t{task.blocks.count} * task.path->to.block_bytes;
    if ((reads || task.what == errand::kind::write) &&
        (outcome.data_bytes != length || outcome.data_in.size() != (reads ? length : 0))) {
        return fmt::format(
            "it got GOOD status after {} data bytes, of which {} came in, but it has {}",
            outcome.data_bytes, outcome.data_in.size(), length);
    }
    return check_blocks(task, outcome.data_in, true);
}

}  // namespace

std::string describe_failure(const nexus& path, const scsi::result& outcome,
                             const std::optional<scsi::sense_data>& sense) {
    std::string text = "it got " + describe_status(outcome);
    if (sense && path.to.manual.is_sasi()) {
        text += fmt::format(", with the sense {:02X}h", sense->code);
    } else if (sense) {
        text += fmt::format(", with the sense {:02X}/{:02X}/{:02X}", sense->key, sense->code,
                            sense->qualifier);
    }
    return text +
           (sense && sense->information ? fmt::format(" at block {}", *sense->information) : "");
}

std::optional<std::string> judge(const errand& task, const scsi::result& outcome,
                                 const std::optional<scsi::sense_data>& sense) {
    if (is_good(outcome)) {
        return judge_success(task, outcome);
    }
    if (outcome.how == scsi::ending::reset) {
        return std::nullopt;
    }
    bool explained = false;
    if (outcome.status && has_sense(outcome)) {
        explained = is_explained(task, sense && !task.crowded ? &*sense : nullptr);
    } else if (outcome.how == scsi::ending::abandoned || has_sense(outcome)) {
        explained = was_aborted(task) ||
                    (has_sense(outcome) &&
                     (has_met(task, trouble::parity_error) || has_met(task, trouble::bus_free)));
    }
    if (!explained) {
        return describe_failure(*task.path, outcome, sense) + ", for which the step gave no cause";
    }
    return check_blocks(task, outcome.data_in, false);
}

}  // namespace platter::detail::traffic
