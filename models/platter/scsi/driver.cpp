#include <platter/base/detail/byte_order.h>
#include <platter/scsi/detail/driver/preparation.h>
#include <platter/scsi/detail/driver/request.h>
#include <platter/scsi/detail/initiator/host_adapter.h>

namespace platter::scsi {
namespace {

// The state is shared, as the caller's thread may be killed before the callback comes.
template <class Answer, class Start>
Answer await_answer(Start start) {
    const auto state = std::make_shared<std::pair<sc_core::sc_event, std::optional<Answer>>>();
    start([state](Answer answer) {
        state->second = std::move(answer);
        state->first.notify();
    });
    while (!state->second) {
        sc_core::wait(state->first);
    }
    return std::move(*state->second);
}

}  // namespace

command_list split_transfer(std::uint32_t lba, std::size_t blocks, unsigned most,
                            std::function<command(std::uint32_t, unsigned)> make) {
    if (most == 0) {
        detail::report_misuse("each part of a transfer needs at least one block");
    }
    return {(blocks + most - 1) / most, [=, make = std::move(make)](std::size_t index) {
                const std::size_t done = index * most;
                return make(static_cast<std::uint32_t>(lba + done),
                            static_cast<unsigned>(std::min<std::size_t>(blocks - done, most)));
            }};
}

/// One call of submit_all(). Its callbacks keep it alive.
class driver::sequence : public std::enable_shared_from_this<sequence> {
public:
    sequence(driver& owner, command_list list, part_listener each, listener done)
        : owner_(owner),
          list_(std::move(list)),
          each_(std::move(each)),
          done_(std::move(done)),
          aborts_(owner.aborts_) {}

    void send() {
        std::make_shared<request>(
            owner_, [this] { return list_.make(next_); },
            [self = shared_from_this()](reply ended) { self->take(std::move(ended)); })
            ->send();
    }

private:
    void take(reply ended) {
        if (each_) {
            each_(ended);
        }
        const bool goes_on = ended.good && ++next_ < list_.count;
        if (goes_on && owner_.aborts_ == aborts_) {
            send();
            return;
        }
        if (goes_on) {
            ended.good = false;
            ended.outcome.how = ending::abandoned;
        }
        done_(std::move(ended));
    }

    driver& owner_;
    command_list list_;
    part_listener each_;
    listener done_;
    std::uint64_t aborts_;
    std::size_t next_ = 0;
};

driver::driver(initiator& host, unit_address unit, const driver_options& options)
    : host_(host), unit_(unit), options_(options) {
    if (unit.lun > 7 || options.block_bytes == 0 || options.blocks_per_command == 0 ||
        options.blocks_per_command > (options.sasi ? 256 : 65'535)) {
        detail::report_misuse(
            "a driver needs a LUN from 0 to 7, a block size, and from 1 to 65,535 blocks per "
            "command, or on SASI to 256");
    }
}

void driver::transmit(command order, std::function<void(result)> done) {
    host_.submit(std::move(order), std::move(done));
}

void driver::defer(duration length, std::function<void()> action) {
    host_.internals().alarms.set(length, std::move(action));
}

std::uint64_t driver::resets() const {
    return host_.resets();
}

void driver::hand_over(const reply& ended) {
    on_handled(ended.cdb, ended.outcome);
    if (ended.sense_request) {
        on_handled(sense_command().cdb, *ended.sense_request);
    }
}

command driver::make_command(std::uint8_t code, std::uint32_t lba, std::uint32_t length) const {
    return {unit_.target, make_cdb(code, lba, length, unit_.lun), {}, unit_.lun};
}

command driver::sense_command() const {
    command order = make_command(opcode::request_sense, 0, options_.sasi ? 4 : 18);
    order.renegotiate = options_.renegotiate_with_sense;
    return order;
}

void driver::start_make_ready(std::vector<command> commands, std::function<void(readiness)> done) {
    std::make_shared<preparation>(*this, std::move(commands), std::move(done))->begin_try();
}

void driver::start_make_ready(std::function<void(readiness)> done) {
    using platter::detail::big_endian;
    std::vector<command> commands{make_command(opcode::test_unit_ready)};
    if (!options_.sasi) {
        commands.push_back(make_command(opcode::inquiry, 0, 36));
        commands.push_back(make_command(opcode::read_capacity));
    }
    start_make_ready(std::move(commands), [this, done = std::move(done)](readiness found) {
        if (const bytes& size = found.outcome.data_in; found.good && !options_.sasi) {
            found.good = size.size() == 8 && big_endian(&size[4], 4) > 0;
            if (found.good) {
                blocks_ = std::uint64_t{big_endian(size.data(), 4)} + 1;
                options_.block_bytes = big_endian(&size[4], 4);
            }
        }
        done(std::move(found));
    });
}

void driver::submit(command order, listener done, std::function<void()> before_sense) {
    // The data is copied only if it may be needed again.
    const bool once = options_.busy_retries == 0 && options_.recoveries == 0;
    auto make = [once, order = std::move(order)]() mutable {
        return once ? std::move(order) : order;
    };
    std::make_shared<request>(*this, std::move(make), std::move(done), std::move(before_sense))
        ->send();
}

void driver::submit_all(command_list list, part_listener each, listener done) {
    if (list.count == 0) {
        done({true});
        return;
    }
    std::make_shared<sequence>(*this, std::move(list), std::move(each), std::move(done))->send();
}

command_list driver::transfer(bool writing, std::uint32_t lba, std::size_t count,
                              const std::uint8_t* data) const {
    const std::uint64_t limit = std::uint64_t{1} << (options_.sasi ? 21 : 32);
    if (lba > limit || count > limit - lba) {
        detail::report_misuse("a transfer goes past the last block that a command can name");
    }
    const std::size_t size = options_.block_bytes;
    return split_transfer(
        lba, count, options_.blocks_per_command, [=](std::uint32_t first, unsigned part) {
            const auto blocks = static_cast<std::uint16_t>(part);
            const std::uint8_t shortest = (writing ? write_cdb : read_cdb)(first, blocks).front();
            const std::uint8_t longer = writing ? opcode::write_10 : opcode::read_10;
            command order = make_command(options_.long_cdbs ? longer : shortest, first, part);
            if (writing) {
                const std::uint8_t* start = data + (first - lba) * size;
                order.data_out.assign(start, start + part * size);
            }
            return order;
        });
}

command_list driver::reads(std::uint32_t lba, std::size_t count) const {
    return transfer(false, lba, count, nullptr);
}

command_list driver::writes(std::uint32_t lba, std::size_t count, const std::uint8_t* data) const {
    return transfer(true, lba, count, data);
}

void driver::judge_length(reply& part) const {
    const std::size_t named = std::size_t{cdb_view(part.cdb).blocks()} * block_bytes();
    // A wide bus pads an odd count that is written.
    const std::size_t moved = part.outcome.data_bytes;
    part.wrong_length = part.good && moved != named && moved != named + named % 2;
    part.good = part.good && !part.wrong_length;
}

void driver::start_read(std::uint32_t lba, std::size_t count, listener done) {
    const auto all = std::make_shared<bytes>();
    submit_all(
        reads(lba, count),
        [this, all](reply& part) {
            judge_length(part);
            all->insert(all->end(), part.outcome.data_in.begin(), part.outcome.data_in.end());
        },
        [all, done = std::move(done)](reply ended) {
            ended.outcome.data_bytes = all->size();
            ended.outcome.data_in = std::move(*all);
            done(std::move(ended));
        });
}

void driver::start_write(std::uint32_t lba, bytes data, listener done) {
    const std::size_t count = (data.size() + block_bytes() - 1) / block_bytes();
    data.resize(count * block_bytes());
    const auto kept = std::make_shared<const bytes>(std::move(data));
    submit_all(
        writes(lba, count, kept->data()), [this](reply& part) { judge_length(part); },
        [kept, done = std::move(done)](reply ended) { done(std::move(ended)); });
}

void driver::start_abort(std::function<void(result)> done) {
    ++aborts_;
    // A target that passes over the message gets a command that does no harm.
    command order = make_command(opcode::test_unit_ready);
    order.messages_out =
        bytes{static_cast<std::uint8_t>(message::identify | unit_.lun), message::abort};
    order.overlap = true;
    transmit(std::move(order), std::move(done));
}

readiness driver::make_ready() {
    return await_answer<readiness>([&](auto done) { this->start_make_ready(done); });
}

readiness driver::make_ready(std::vector<command> commands) {
    return await_answer<readiness>(
        [&](auto done) { this->start_make_ready(std::move(commands), done); });
}

reply driver::execute(command order) {
    return await_answer<reply>([&](auto done) { submit(std::move(order), done); });
}

reply driver::execute_all(command_list list, part_listener each) {
    return await_answer<reply>(
        [&](auto done) { submit_all(std::move(list), std::move(each), done); });
}

reply driver::read(std::uint32_t lba, std::size_t count) {
    return await_answer<reply>([&](auto done) { start_read(lba, count, done); });
}

reply driver::write(std::uint32_t lba, bytes data) {
    return await_answer<reply>([&](auto done) { start_write(lba, std::move(data), done); });
}

result driver::abort() {
    return await_answer<result>([&](auto done) { start_abort(done); });
}

}  // namespace platter::scsi
