#include <platter/scsi/detail/protocol/messages.h>
#include <platter/suites/detail/conformance/examiner.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

scsi::driver_options examining_policy(const scsi::initiator_options& host_options) {
    scsi::driver_options options = scsi::plain_driver();
    // Enough for a selection time-out, a recalibration or the longest transfer here.
    options.timeout = 1500ms + (1 << 18) * host_options.ack_delay;
    // A target need not answer at once after a reset.
    options.ready_tries = 8;
    options.ready_pause = 200us;
    options.insist_on_ready = options.ignore_parity = true;
    return options;
}

}  // namespace

examiner::suite_driver::suite_driver(examiner& owner)
    : driver(owner.host_.initiator(), {owner.target()}, examining_policy(owner.host_options())),
      owner_(owner) {}

void examiner::suite_driver::transmit(scsi::command order, std::function<void(scsi::result)> done) {
    owner_.host_.send(std::move(order), std::move(done));
}

void examiner::suite_driver::on_handled(const bytes& cdb, const scsi::result& outcome) {
    owner_.record(owner_.target(), cdb, outcome);
}

void examiner::require(bool holds, const std::string& reason) {
    if (!holds) {
        throw verdict{requirement_record::result::failed, reason};
    }
}

void examiner::skip_unless(bool applies, const std::string& reason) {
    if (!applies) {
        throw verdict{requirement_record::result::skipped, reason};
    }
}

std::optional<unsigned> examiner::free_id() const {
    for (unsigned id = 0; id < 8; ++id) {
        if (!context_.devices.has(id)) {
            return id;
        }
    }
    return std::nullopt;
}

std::optional<std::size_t> examiner::command_at(duration time) const {
    const auto later = sent_.upper_bound(time);
    return later != sent_.begin() ? std::optional(std::prev(later)->second) : std::nullopt;
}

scsi::command examiner::command(bytes cdb, bytes data) const {
    return {device_.id(), std::move(cdb), std::move(data)};
}

void examiner::record(unsigned target_id, const bytes& cdb, const scsi::result& outcome) {
    sent_[outcome.start] = context_.commands.count();
    context_.commands.add({step_, host_.id(), target_id, cdb, outcome});
}

void examiner::take(unsigned target_id, const scsi::reply& ended) {
    record(target_id, ended.cdb, ended.outcome);
    if (ended.hang) {
        require(false, fmt::format("{} hung: {}", to_hex(ended.cdb), *ended.hang));
    }
}

scsi::result examiner::send(const scsi::command& order) {
    scsi::reply ended = driver_.execute(order);
    take(order.target, ended);
    return std::move(ended.outcome);
}

scsi::result examiner::provoke(const scsi::command& order) {
    class exemption {
    public:
        exemption(verify::findings& log, const char* device) : log_(log) { log.exempt(device); }
        ~exemption() { log_.exempt(std::nullopt); }

    private:
        verify::findings& log_;
    };
    const exemption excused(context_.findings, host_.initiator().basename());
    scsi::result outcome = send(order);
    // A checker judges an edge a little after it.
    clock_.sleep(200us);
    return outcome;
}

bytes examiner::expect(const scsi::command& order, std::uint8_t status) {
    scsi::result outcome = send(order);
    require(
        outcome.status && (*outcome.status & scsi::status::scsi1_bits) == status,
        fmt::format("{} got {}, not {:02X}h", to_hex(order.cdb), describe_status(outcome), status));
    require(!outcome.messages_in.empty() &&
                outcome.messages_in.back() == scsi::message::command_complete,
            to_hex(order.cdb) + " ended with no COMMAND COMPLETE");
    return std::move(outcome.data_in);
}

void examiner::expect_sense(const scsi::sense_data& cause) {
    const bytes sense =
        expect(command(scsi::make_cdb(scsi::opcode::request_sense, 0, is_scsi() ? 18 : 4)));
    const auto said = is_scsi() ? scsi::decode_sense(sense) : scsi::decode_sasi_sense(sense);
    const bool right =
        said && (is_scsi() ? sense.size() >= 8 && !said->deferred && said->key == cause.key
                           : sense.size() == 4 && said->code == cause.code);
    require(right, is_scsi()
                       ? fmt::format(R"(the sense is "{}", not extended sense with key {:X}h)",
                                     to_hex(sense), cause.key)
                       : fmt::format(R"(the sense is "{}", not four bytes with code {:02X}h)",
                                     to_hex(sense), cause.code));
}

void examiner::make_ready() {
    const scsi::readiness found =
        driver_.make_ready({driver_.make_command(scsi::opcode::request_sense, 0, 4)});
    take(target(), found);
    require(found.good, "the target does not complete Request Sense");
}

}  // namespace platter::detail
