#include <platter/scsi/detail/driver/preparation.h>

namespace platter::scsi {
namespace {

bool may_become_ready(const sense_data& why, bool sasi) {
    constexpr std::uint8_t drive_not_ready = 0x04;
    constexpr std::uint8_t seek_in_progress = 0x08;
    return sasi ? why.code == drive_not_ready || why.code == seek_in_progress
                : why.key == sense_key::not_ready && why.code != sense::no_medium.code;
}

}  // namespace

driver::preparation::preparation(driver& owner, std::vector<command> commands,
                                 std::function<void(readiness)> done)
    : owner_(owner),
      commands_(std::move(commands)),
      done_(std::move(done)),
      aborts_(owner.aborts_) {}

void driver::preparation::begin_try() {
    const auto begin = [self = shared_from_this()] {
        self->found_.answers.clear();
        self->found_.resets = self->owner_.resets();
        if (self->commands_.empty()) {
            self->finish({true});
            return;
        }
        // Only the first try needs to negotiate: a later reset is seen, or told of in the sense.
        command first = self->commands_.front();
        self->commands_.front().renegotiate = false;
        self->send(std::move(first));
    };
    const duration pause = owner_.options_.ready_pause;
    pause > 0ns ? owner_.defer(pause, begin) : begin();
}

void driver::preparation::send(command order) {
    owner_.when_selectable([self = shared_from_this(), order = std::move(order)] {
        self->owner_.submit(order, [self](reply ended) {
            ended.good ? self->on_success(std::move(ended)) : self->on_failure(std::move(ended));
        });
    });
}

void driver::preparation::on_success(reply ended) {
    if (motor_ == motor::starting) {
        motor_ = motor::tried;
        owner_.hand_over(ended);
        begin_try();
        return;
    }
    found_.answers.push_back(ended.outcome.data_in);
    if (found_.answers.size() == commands_.size()) {
        finish(std::move(ended));
        return;
    }
    owner_.hand_over(ended);
    send(commands_[found_.answers.size()]);
}

void driver::preparation::on_failure(reply ended) {
    const driver_options& options = owner_.options_;
    const bool attention =
        ended.sense && !options.sasi && ended.sense->key == sense_key::unit_attention;
    const bool disturbed = attention || owner_.resets() != found_.resets;
    // Only a unit that is not ready gets the driver's own START UNIT, which it need not have.
    const bool start_refused = ended.cdb != commands_[found_.answers.size()].cdb && ended.sense &&
                               ended.sense->key == sense_key::illegal_request;
    const bool not_ready = !disturbed && ended.sense &&
                           (start_refused || may_become_ready(*ended.sense, options.sasi));
    motor_ = motor_ == motor::starting ? motor::tried : motor_;
    if (++tries_ >= options.ready_tries || ended.hang || owner_.aborts_ != aborts_ ||
        ended.outcome.how == ending::unfinished ||
        !(disturbed || not_ready || options.insist_on_ready)) {
        finish(std::move(ended));
        return;
    }
    owner_.hand_over(ended);
    if (!not_ready) {
        begin_try();
    } else if (motor_ == motor::untried && !options.sasi) {
        motor_ = motor::starting;
        send(owner_.make_command(opcode::start_stop_unit, 0, 1));
    } else {
        owner_.defer(options.ready_poll, [self = shared_from_this()] { self->begin_try(); });
    }
}

void driver::preparation::finish(reply ended) {
    static_cast<reply&>(found_) = std::move(ended);
    done_(std::move(found_));
}

}  // namespace platter::scsi
