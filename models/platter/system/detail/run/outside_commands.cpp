#include <platter/system/detail/run/outside_commands.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

class outside_driver : public scsi::driver {
public:
    outside_driver(outside_commands& queue, host& sender, scsi::unit_address unit,
                   const scsi::driver_options& options)
        : driver(sender.initiator(), unit, options), queue_(queue), host_id_(sender.id()) {}

private:
    void transmit(scsi::command order, std::function<void(scsi::result)> done) override {
        queue_.submit(std::move(order), std::move(done), host_id_);
    }

    outside_commands& queue_;
    unsigned host_id_;
};

}  // namespace

host& outside_commands::sender_of(const scsi::command& order,
                                  std::optional<unsigned> host_id) const {
    const auto require = [](bool holds, const char* cause) {
        if (!holds) {
            throw input_error(cause);
        }
    };
    const testbed& system = context_.system;
    require(!system.hosts().empty(), "the host is RTL, which sends its own commands");
    host* sender = host_id ? system.find_host(*host_id) : system.hosts().front().get();
    if (sender == nullptr) {
        throw input_error(
            fmt::format("the system has no host with the ID {}", host_id.value_or(0)));
    }
    if (order.target == sender->id() ||
        order.target > (sender->options().wide ? system.highest_id() : 7)) {
        throw input_error(
            fmt::format("host {} cannot select the ID {}", sender->id(), order.target));
    }
    require(!order.cdb.empty(), "a command needs at least one byte");
    require(order.lun <= 7, "a LUN is from 0 to 7");
    require(!order.tag || sender->standard() == scsi::standard::scsi2,
            "only a host on a scsi2 bus has tags");
    require(!order.messages_out || sender->standard() != scsi::standard::sasi,
            "a host on a SASI bus sends no messages");
    return *sender;
}

void outside_commands::submit(scsi::command order, listener done, std::optional<unsigned> host_id) {
    host& sender = sender_of(order, host_id);
    const std::uint64_t number = next_number_++;
    waiting_.emplace(number, std::move(done));
    if (abandoned_) {
        abandon();
        return;
    }
    // The caller may be outside any process, where a host cannot be woken at once.
    context_.alarms.set(0ns, [this, &sender, number, order = std::move(order)]() mutable {
        const host::lane lane =
            order.overlap || order.tag ? sender.new_lane() : sender.lane_for(order.target);
        context_.guard.wake();
        sender.queue_job(lane, [this, &sender, lane, number, order = std::move(order)]() mutable {
            send(sender, lane, number, std::move(order));
        });
    });
}

std::unique_ptr<scsi::driver> outside_commands::make_driver(scsi::unit_address unit,
                                                            scsi::driver_options options,
                                                            std::optional<unsigned> host_id) {
    host& sender = sender_of(
        {unit.target, scsi::make_cdb(scsi::opcode::test_unit_ready), {}, unit.lun}, host_id);
    options.sasi = options.sasi || sender.standard() == scsi::standard::sasi;
    return std::make_unique<outside_driver>(*this, sender, unit, options);
}

void outside_commands::send(host& sender, host::lane lane, std::uint64_t number,
                            scsi::command order) {
    const command_record blank{std::nullopt, sender.id(), order.target, order.cdb, {}};
    sender.send(std::move(order), [this, &sender, lane, number, blank](scsi::result outcome) {
        command_record ended = blank;
        ended.outcome = outcome;
        context_.commands.add(std::move(ended));
        if (outcome.how != scsi::ending::unfinished) {
            sender.end_job(lane);
        }
        answer(number, std::move(outcome));
    });
}

void outside_commands::answer(std::uint64_t number, scsi::result outcome) {
    if (const auto entry = waiting_.extract(number); entry && entry.mapped()) {
        entry.mapped()(std::move(outcome));
    }
}

void outside_commands::abandon() {
    abandoned_ = true;
    scsi::result unsent;
    unsent.how = scsi::ending::unfinished;
    unsent.start = unsent.end = context_.alarms.now();
    while (!waiting_.empty()) {
        answer(waiting_.begin()->first, unsent);
    }
}

}  // namespace platter::detail
