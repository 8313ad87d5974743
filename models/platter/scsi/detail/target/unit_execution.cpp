#include <platter/scsi/detail/target/unit_set.h>

#include <fmt/core.h>

// The thread that has a user's logical units execute their commands.
namespace platter::scsi::detail {

// A user's code runs outside the coordinator's charge, so that it may wait in any way.
template <class Condition>
void unit_set::await(duration deadline, Condition condition) {
    events_.announce();
    events_.await(coordinator::thread::executor, deadline,
                  [&] { return stage_ == stage::cancelled || condition(); });
    events_.stand_aside();
    if (stage_ == stage::cancelled) {
        throw task_cancelled{};
    }
}

void unit_set::run_commands() {
    for (;;) {
        events_.await(coordinator::thread::executor, never,
                      [this] { return next_to_run() != nullptr; });
        running_ = next_to_run();
        stage_ = stage::running;
        conclude(status::good, std::nullopt);
        received_ = 0;
        ++commands_;
        events_.announce();
        events_.stand_aside();
        try {
            execute();
        } catch (const task_cancelled&) {
            busy_until_ = now();
        } catch (const sc_core::sc_unwind_exception&) {
            throw;
        } catch (const sc_core::sc_report&) {
            throw;
        } catch (const std::exception& error) {
            platter::detail::report_misuse(
                fmt::format("LUN {} of {} threw an exception during command {}: {}", running_->lun,
                            get_parent_object()->name(), to_hex(running_->cdb), error.what()));
        }
        if (stage_ != stage::cancelled && why_) {
            end_with(*running_, *why_);
        } else if (stage_ != stage::cancelled) {
            running_->status = outcome_;
        }
        running_ = nullptr;
        stage_ = stage::idle;
        events_.announce();
    }
}

void unit_set::execute() {
    const cdb_view cdb = running_->fields();
    auto& [unit, hosts] = units_[running_->lun];
    if (cdb.opcode() == opcode::request_sense) {
        // SCSI-1 takes an allocation length of 0 for four bytes.
        constexpr std::size_t scsi1_least = 4;
        bytes data = (unit != nullptr ? hosts.take_sense(running_->initiator) : sense::invalid_lun)
                         .encoded();
        const std::size_t room = *cdb.allocation_length();
        data.resize(std::min(
            data.size(), room == 0 && options_.follows == standard::scsi1 ? scsi1_least : room));
        send(std::move(data));
        return;
    }
    task current(*this, *running_);
    const bool inquires = cdb.opcode() == opcode::inquiry;
    if (unit == nullptr && inquires) {
        constexpr std::uint8_t no_unit = 0x7f;
        current.send(inquiry_data(no_unit, "", "", "", options_));
    } else if (unit == nullptr) {
        current.fail(sense::invalid_lun);
    } else if (const auto attention = hosts.begin_command(running_->initiator, inquires)) {
        current.fail(*attention);
    } else if (!inquires && cdb.is_linked() && options_.follows != standard::scsi2) {
        current.fail(sense::invalid_cdb_field);
    } else {
        unit->execute(current);
    }
}

void unit_set::begin_data(phase direction) {
    await(now(), [] { return true; });
    if (!running_->buffer.empty() && running_->direction != direction) {
        platter::detail::report_misuse(
            fmt::format("LUN {} of {} both sends and receives during command {}", running_->lun,
                        get_parent_object()->name(), to_hex(running_->cdb)));
    }
    running_->direction = direction;
}

void unit_set::send(bytes data) {
    begin_data(phase::data_in);
    bytes& buffer = running_->buffer;
    buffer.insert(buffer.end(), data.begin(), data.end());
    await(never, [&] { return running_->pointers.current() == buffer.size(); });
}

bytes unit_set::receive(std::size_t count) {
    begin_data(phase::data_out);
    bytes& buffer = running_->buffer;
    received_ += count;
    buffer.resize(std::max(buffer.size(), received_));
    await(never, [&] { return running_->pointers.current() == buffer.size(); });
    return {buffer.data() + received_ - count, buffer.data() + received_};
}

void unit_set::work(duration length) {
    await(now(), [] { return true; });
    // Work with no end is a hang, which a watchdog must not take for progress.
    const bool ends = length < never - now();
    busy_until_ = ends ? now() + length : now();
    stage_ = length > options_.disconnect_beyond ? stage::offline : stage::running;
    await(ends ? busy_until_ : never, [] { return false; });
    stage_ = stage::running;
}

void unit_set::conclude(std::uint8_t outcome, const std::optional<sense_data>& why) {
    outcome_ = outcome;
    why_ = why;
}

}  // namespace platter::scsi::detail
