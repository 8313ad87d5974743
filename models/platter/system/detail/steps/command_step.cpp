#include <platter/system/detail/steps/command_step.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

/// A step that expects a status must see it, so its driver does not hide that one.
scsi::driver_options policy_for(const command_plan& plan, const expectation& expected) {
    if (!plan.as_driver) {
        return scsi::plain_driver();
    }
    // Its retries after BUSY last longer than a format takes.
    scsi::driver_options options;
    options.busy_retries = expected.has_status() ? 0 : options.busy_retries;
    options.auto_sense =
        plan.address.device->has_unit_attention() && !expected.wants(scsi::status::check_condition);
    options.retry_busy_sense = false;
    options.ready_tries = 1;
    return options;
}

class command_step : public step {
public:
    command_step(const step_source& source, step_context& context, command_plan plan)
        : source_(source),
          context_(context),
          plan_(std::move(plan)),
          host_(*plan_.address.from),
          lane_(plan_.overlap ? host_.new_lane() : host_.lane_for(plan_.address.target_id)),
          expected_(source.spec.find("expect"), context.files),
          driver_(*this) {}

    void start(callback done) override {
        done_ = std::move(done);
        context_.guard.wake();
        host_.queue_job(lane_, [this] { with_files([this] { begin(); }); });
    }

private:
    class step_driver : public scsi::driver {
    public:
        explicit step_driver(command_step& owner)
            : driver(owner.host_.initiator(),
                     {owner.plan_.address.target_id, owner.plan_.address.lun},
                     policy_for(owner.plan_, owner.expected_)),
              owner_(owner) {}

    private:
        void transmit(scsi::command order, std::function<void(scsi::result)> done) override {
            owner_.host_.send(std::move(order), std::move(done));
        }
        void defer(duration length, std::function<void()> action) override {
            owner_.context_.alarms.set(length, std::move(action));
        }
        void on_handled(const bytes& cdb, const scsi::result& outcome) override {
            owner_.record(cdb, outcome);
        }

        command_step& owner_;
    };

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
        std::vector<scsi::command> preparation;
        if (plan_.as_driver && !host_.has_prepared(to.target_id, to.lun)) {
            preparation = to.device->preparation(to.lun);
            host_.note_prepared(to.target_id, to.lun);
        }
        if (preparation.empty()) {
            send_list();
            return;
        }
        driver_.start_make_ready(std::move(preparation), [this](scsi::readiness found) {
            take(found, true);
            found.good ? send_list() : end();
        });
    }

    void send_list() {
        const auto take_part = [this](scsi::reply& ended) {
            // The driver's own START UNIT is no command of a read, a write or a format.
            take(ended, plan_.as_driver && ended.cdb[0] == scsi::opcode::start_stop_unit);
        };
        driver_.submit_all(std::exchange(list_, {}), take_part,
                           [this](const scsi::reply& /*last*/) { end(); });
    }

    void take(scsi::reply& ended, bool prepares) {
        if (!prepares) {
            gather(ended.outcome);
        } else if (!ended.good) {
            host_.note_prepared(plan_.address.target_id, std::nullopt);
        }
        judge(ended);
        total_.how = ended.outcome.how;
        total_.status = ended.outcome.status;
        record(ended.cdb, std::move(ended.outcome));
        if (ended.sense_request) {
            record(driver_.sense_command().cdb, *ended.sense_request);
        }
    }

    void judge(const scsi::reply& ended) {
        const scsi::result& outcome = ended.outcome;
        if (outcome.how == scsi::ending::unfinished) {
            fail("the run ended during command " + to_hex(ended.cdb));
        } else if (plan_.as_driver && outcome.unreported_parity_error) {
            fail(fmt::format("command {} had a byte with bad parity", to_hex(ended.cdb)));
        } else if (plan_.as_driver && !ended.good && !expected_.has_status()) {
            const bool has_sense =
                outcome.status && (*outcome.status & scsi::status::check_condition) != 0;
            std::string why = has_sense ? plan_.address.device->describe_error() : "";
            if (ended.sense_request) {
                why = ended.sense && ended.sense->whole ? to_string(*ended.sense) : "";
            }
            fail(fmt::format("command {} got {}{}", to_hex(ended.cdb), describe_status(outcome),
                             why.empty() ? "" : " (" + why + ")"));
        }
    }

    void record(const bytes& cdb, scsi::result outcome) {
        context_.commands.add(
            {source_.number, host_.id(), plan_.address.target_id, cdb, std::move(outcome)});
    }

    void end() {
        if (total_.how != scsi::ending::unfinished && with_files([this] { conclude(); })) {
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
    step_driver driver_;
    scsi::command_list list_;
    /// All the data, and the end of the last command.
    scsi::result total_;
};

}  // namespace

std::unique_ptr<step> make_command_step(const step_source& source, step_context& context,
                                        command_plan plan) {
    return std::make_unique<command_step>(source, context, std::move(plan));
}

}  // namespace platter::detail
