#include <platter/base/detail/byte_order.h>
#include <platter/suites/detail/random/campaign.h>

#include <fmt/core.h>

namespace platter::detail::traffic {
namespace {

/// What a driver does as it attaches one disk. It starts again after a reset.
class surveyor : public std::enable_shared_from_this<surveyor> {
public:
    surveyor(campaign& run, nexus& path, step::callback done)
        : run_(run), path_(path), unit_(path.to), done_(std::move(done)) {}

    void test_unit_ready() {
        scsi::command order = path_.command(scsi::opcode::test_unit_ready);
        // Another host's message may have reset the target, which ends any agreement.
        order.renegotiate = std::exchange(first_, false);
        resets_ = run_.resets();
        ask(order, &surveyor::inquire);
    }

private:
    using stage = void (surveyor::*)(const bytes& data);

    void ask(const scsi::command& order, stage next) {
        run_.when_ready(path_, [self = shared_from_this(), this, order, next] {
            run_.send(path_, order, [self, this, order, next](const scsi::result& outcome) {
                if (is_good(outcome)) {
                    (this->*next)(outcome.data_in);
                } else if (has_sense(outcome)) {
                    run_.send(path_, path_.request_sense(),
                              [self, this, order, outcome](const scsi::result& answer) {
                                  recover(order, outcome, path_.sense_in(answer));
                              });
                } else {
                    recover(order, outcome, std::nullopt);
                }
            });
        });
    }

    void recover(const scsi::command& order, const scsi::result& outcome,
                 const std::optional<scsi::sense_data>& sense) {
        // Longer than any drive of ours takes to spin up, with its start delayed.
        constexpr unsigned most_tries = 480;
        constexpr duration poll = 250ms;
        const bool sasi = unit_.manual.is_sasi();
        const bool attention = sense && !sasi && sense->key == scsi::sense_key::unit_attention;
        const bool not_ready = sense && (sasi ? sense->code == 0x04 || sense->code == 0x08
                                              : sense->key == scsi::sense_key::not_ready);
        const bool was_reset = run_.resets() != resets_;
        if (++tries_ < most_tries && (attention || was_reset)) {
            test_unit_ready();
        } else if (tries_ < most_tries && not_ready && !sasi && !std::exchange(started_, true)) {
            ask(path_.command(scsi::opcode::start_stop_unit, 1), &surveyor::start_again);
        } else if (tries_ < most_tries && not_ready) {
            run_.context().alarms.set(poll,
                                      [self = shared_from_this()] { self->test_unit_ready(); });
        } else if (order.cdb[0] == scsi::opcode::read_capacity && sense &&
                   sense->key == scsi::sense_key::illegal_request && run_.chosen().last_lba) {
            conclude();
        } else {
            give_up(
                order.cdb,
                describe_failure(path_, outcome, sense) +
                    (order.cdb[0] == scsi::opcode::read_capacity ? R"(; give "last_lba")" : ""));
        }
    }

    void start_again(const bytes& /*data*/) { test_unit_ready(); }

    void inquire(const bytes& /*data*/) {
        path_.clear_at = resets_;
        if (unit_.board) {
            done_();
        } else if (unit_.manual.is_sasi()) {
            conclude();
        } else {
            ask(path_.command(scsi::opcode::inquiry, 36), &surveyor::read_capacity);
        }
    }

    void read_capacity(const bytes& identity) {
        unit_.identity = identity;
        ask(path_.command(scsi::opcode::read_capacity), &surveyor::take_capacity);
    }

    void take_capacity(const bytes& size) {
        constexpr std::uint32_t largest_block = 1 << 16;
        if (size.size() != 8 || big_endian(&size[4], 4) - 1 >= largest_block ||
            big_endian(size.data(), 4) == UINT32_MAX) {
            give_up(path_.command(scsi::opcode::read_capacity).cdb,
                    fmt::format(R"("{}" is no last block and block length)", to_hex(size)));
            return;
        }
        unit_.size = size;
        unit_.capacity = big_endian(size.data(), 4) + 1;
        unit_.block_bytes = big_endian(&size[4], 4);
        conclude();
    }

    void conclude() {
        // Without READ CAPACITY, it may well have no command of ten bytes at all.
        const std::uint32_t end = unit_.capacity.value_or(1U << 21);
        unit_.first = run_.chosen().first_lba;
        unit_.last = std::min(run_.chosen().last_lba.value_or(end - 1), end - 1);
        if (unit_.first > unit_.last) {
            give_up(path_
                        .command(unit_.size.empty() ? scsi::opcode::test_unit_ready
                                                    : scsi::opcode::read_capacity)
                        .cdb,
                    fmt::format(R"(the disk's last block is {}, which is before "first_lba")",
                                unit_.last));
            return;
        }
        unit_.board.emplace(unit_.block_bytes);
        choose_places(unit_, run_);
        done_();
    }

    void give_up(const bytes& cdb, const std::string& cause) {
        run_.fail(path_, cdb, cause);
        done_();
    }

    campaign& run_;
    nexus& path_;
    disk& unit_;
    step::callback done_;
    std::uint64_t resets_ = 0;
    unsigned tries_ = 0;
    bool first_ = true;
    bool started_ = false;
};

void survey_from(std::size_t place, campaign& run, const step::callback& done) {
    if (place == run.paths().size() || run.has_failed()) {
        done();
        return;
    }
    std::make_shared<surveyor>(run, run.paths()[place], [place, &run, done] {
        survey_from(place + 1, run, done);
    })->test_unit_ready();
}

}  // namespace

void survey(campaign& run, const step::callback& done) {
    survey_from(0, run, done);
}

}  // namespace platter::detail::traffic
