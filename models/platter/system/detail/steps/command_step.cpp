#include <platter/scsi/protocol.h>
#include <platter/system/detail/steps/command_step.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

class command_step : public step {
public:
    command_step(const step_source& source, step_context& context, command_plan plan)
        : source_(source),
          context_(context),
          plan_(std::move(plan)),
          host_(*plan_.address.from),
          lane_(plan_.overlap ? host_.new_lane() : host_.lane_for(plan_.address.target_id)),
          expected_(source.spec.find("expect"), context.files) {}

    void start(callback done) override {
        done_ = std::move(done);
        context_.guard.wake();
        host_.queue_job(lane_, [this] { with_files([this] { begin(); }); });
    }

private:
    /// Returns false, having ended the run, if a file cannot be read.
    template <class Action>
    bool with_files(Action action) {
        try {
            source_.spec.blame(action);
            return true;
        } catch (const input_error& error) {
            context_.give_up(error);
            return false;
        }
    }

    void begin() {
        const step_address& to = plan_.address;
        list_ = plan_.commands();
        if (plan_.as_driver && !host_.has_prepared(to.target_id, to.lun)) {
            preparation_ = to.device->preparation(to.lun);
            host_.note_prepared(to.target_id, to.lun);
        }
        send_next();
    }

    void send_next() {
        scsi::command order = preparation_.empty() ? list_.make(next_) : preparation_.front();
        cdb_ = order.cdb;
        host_.send(std::move(order), [this](scsi::result outcome) {
            if (!retry_if_busy(outcome) && !ask_why(outcome)) {
                take(std::move(outcome));
            }
        });
    }

    /// A driver tries again, ever more slowly, for longer than a format takes.
    bool retry_if_busy(const scsi::result& outcome) {
        constexpr unsigned most_tries = 2000;
        if (!plan_.as_driver || expected_.has_status() || outcome.status != scsi::status::busy ||
            outcome.how != scsi::ending::bus_free || busy_tries_ == most_tries) {
            busy_tries_ = 0;
            return false;
        }
        context_.commands.add({source_.number, host_.id(), plan_.address.target_id, cdb_, outcome});
        context_.alarms.set(1ms * (1 << std::min(busy_tries_++, 10U)), [this] { send_next(); });
        return true;
    }

    /// A unit attention, or a motor that is not at speed, is no failure.
    bool ask_why(const scsi::result& outcome) {
        const step_address& to = plan_.address;
        if (!plan_.as_driver || outcome.status != scsi::status::check_condition ||
            expected_.wants(scsi::status::check_condition) ||
            outcome.how != scsi::ending::bus_free || !to.device->has_unit_attention()) {
            return false;
        }
        scsi::command request = to.device->preparation(to.lun).front();
        // A reset that this host did not see has ended any agreement.
        request.renegotiate = true;
        host_.send(request, [this, outcome, cdb = request.cdb](scsi::result answer) {
            const command_record asked{source_.number, host_.id(), plan_.address.target_id, cdb,
                                       std::move(answer)};
            if (recover(asked.outcome.data_in)) {
                context_.commands.add({asked.step, asked.host, asked.target, cdb_, outcome});
                context_.commands.add(asked);
                send_next();
            } else {
                take(outcome, &asked);
            }
        });
        return true;
    }

    /// Returns whether the command is to be tried again.
    bool recover(const bytes& sense) {
        constexpr unsigned most_recoveries = 8;
        constexpr unsigned not_ready = 2;
        constexpr unsigned unit_attention = 6;
        const unsigned key = sense.size() > 2 ? sense[2] & 0xfU : 0;
        if ((key != not_ready && key != unit_attention) || ++recoveries_ > most_recoveries) {
            return false;
        }
        if (key == not_ready) {
            preparation_.insert(
                preparation_.begin(),
                {plan_.address.target_id, scsi::make_cdb(scsi::opcode::start_stop_unit, 0, 1)});
        }
        return true;
    }

    void take(scsi::result outcome, const command_record* sense_request = nullptr) {
        const step_address& to = plan_.address;
        const bool good =
            ended_with(outcome, scsi::status::good) && !outcome.unreported_parity_error;
        if (preparation_.empty()) {
            ++next_;
            recoveries_ = 0;
            gather(outcome);
        } else {
            preparation_.erase(preparation_.begin());
            if (!good) {
                host_.note_prepared(to.target_id, std::nullopt);
            }
        }
        if (outcome.how == scsi::ending::unfinished) {
            fail("the run ended during command " + to_hex(cdb_));
        } else if (plan_.as_driver && outcome.unreported_parity_error) {
            fail(fmt::format("command {} had a byte with bad parity", to_hex(cdb_)));
        } else if (plan_.as_driver && !good && !expected_.has_status()) {
            const bool has_sense =
                outcome.status && (*outcome.status & scsi::status::check_condition) != 0;
            std::string why = has_sense ? to.device->describe_error() : "";
            if (sense_request != nullptr) {
                const auto sense = scsi::decode_sense(sense_request->outcome.data_in);
                why = sense && sense->whole ? to_string(*sense) : "";
            }
            fail(fmt::format("command {} got {}{}", to_hex(cdb_), describe_status(outcome),
                             why.empty() ? "" : " (" + why + ")"));
        }
        total_.how = outcome.how;
        total_.status = outcome.status;
        context_.commands.add({source_.number, host_.id(), to.target_id, cdb_, std::move(outcome)});
        if (sense_request != nullptr) {
            context_.commands.add(*sense_request);
        }
        if (total_.how == scsi::ending::unfinished) {
            return;
        }
        if (good && next_ < list_.count) {
            send_next();
        } else if (with_files([this] { conclude(); })) {
            host_.end_job(lane_);
            done_();
        }
    }

    void gather(const scsi::result& outcome) {
        if (plan_.output || expected_.needs_data()) {
            total_.data_in.insert(total_.data_in.end(), outcome.data_in.begin(),
                                  outcome.data_in.end());
        }
        total_.data_bytes += outcome.data_bytes;
        total_.messages_in = outcome.messages_in;
    }

    void conclude() {
        for (std::string& failure : expected_.judge(total_)) {
            context_.results.steps[source_.number].failures.push_back(std::move(failure));
        }
        if (plan_.output) {
            try {
                write_file(*plan_.output, total_.data_in);
            } catch (const input_error& error) {
                fail(error.what());
                context_.outputs.add(input_error(source_.spec.place() + ": " + error.what()));
            }
        }
        total_ = {};
        list_ = {};
    }

    void fail(const std::string& cause) {
        context_.results.steps[source_.number].failures.push_back(source_.spec.place() + ": " +
                                                                  cause);
    }

    step_source source_;
    step_context& context_;
    command_plan plan_;
    host& host_;
    host::lane lane_;
    expectation expected_;
    callback done_;
    /// What must be sent before the next of the list.
    std::vector<scsi::command> preparation_;
    command_list list_;
    std::size_t next_ = 0;
    unsigned busy_tries_ = 0;
    unsigned recoveries_ = 0;
    bytes cdb_;
    /// All the data, and the end of the last command.
    scsi::result total_;
};

}  // namespace

std::unique_ptr<step> make_command_step(const step_source& source, step_context& context,
                                        command_plan plan) {
    return std::make_unique<command_step>(source, context, std::move(plan));
}

}  // namespace platter::detail
