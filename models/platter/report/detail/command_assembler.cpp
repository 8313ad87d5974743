#include <platter/base/detail/byte_order.h>
#include <platter/report/detail/command_assembler.h>
#include <platter/scsi/detail/protocol/limits.h>
#include <platter/scsi/detail/protocol/messages.h>

#include <algorithm>
#include <utility>

namespace platter::detail {
namespace {

/// Puts a phase's bytes at a pointer, as far as a record keeps them, and moves the pointer on.
void store_at(bytes& kept, std::size_t& pointer, const scsi::bus_event& event) {
    if (pointer < command_record::kept_bytes) {
        const std::size_t count = std::min(event.data.size(), command_record::kept_bytes - pointer);
        kept.resize(std::max(kept.size(), pointer + count));
        std::copy_n(event.data.begin(), count, kept.begin() + static_cast<std::ptrdiff_t>(pointer));
    }
    pointer += event.count;
}

bool same_parties(const command_record& one, const command_record& other) {
    return one.host == other.host && one.target == other.target;
}

}  // namespace

void command_assembler::add(const scsi::bus_event& event, bool numbered) {
    using kind = scsi::bus_event::kind;
    if (event.what == kind::transfer) {
        add_transfer(event);
        return;
    }
    identify();
    const std::size_t first = arbitration_.value_or(events_);
    arbitration_ = event.what == kind::arbitration ? std::optional(events_) : std::nullopt;
    events_ += numbered ? 1 : 0;
    if (event.what == kind::reset) {
        if (connected_ && event.start == last_end_ && !unidentified_) {
            claim(*connected_, events_);
            end(*connected_, scsi::ending::reset, event.start);
            connected_.reset();
        }
        leave();
        end_waiting(scsi::ending::reset, event.start, [](const job& /*any*/) { return true; });
        contending_ = {};
        return;
    }
    // A target in pulse mode answers after SEL has gone.
    if (connected_ && !answered_ && !unidentified_ &&
        (event.what == kind::bus_free ||
         (event.answered && event.start - connected_->record.outcome.start <=
                                scsi::detail::limit::selection_abort_time))) {
        answered_ = event.answered;
        last_end_ = answered_ ? event.end : last_end_;
        claim(*connected_, events_);
        return;
    }
    leave();
    if (event.what == kind::arbitration) {
        for (std::size_t id = 0; id < contending_.size(); ++id) {
            if ((event.ids >> id & 1) != 0) {
                contending_[id] = contending_[id].value_or(event.start);
            }
        }
    } else if (event.what != kind::bus_free) {
        unclaimed_ = first;
        select(event);
    }
}

void command_assembler::add_transfer(const scsi::bus_event& event) {
    constexpr std::size_t longest_opening = 16;
    ++events_;
    if (unidentified_) {
        opening_.push_back(event);
        if (event.during < scsi::phase::message_out || opening_.size() == longest_opening) {
            identify();
        }
        return;
    }
    if (connected_) {
        claim(*connected_, events_);
        transfer(event, *connected_);
    }
    last_end_ = event.end;
}

void command_assembler::identify() {
    if (opening_.empty()) {
        return;
    }
    std::vector<bytes> messages;
    for (const scsi::bus_event& event : opening_) {
        if (event.during == scsi::phase::message_in) {
            const std::vector<bytes> more = scsi::detail::split_messages(event.data);
            messages.insert(messages.end(), more.begin(), more.end());
        }
    }
    unidentified_ = false;
    resume(messages);
    claim(*connected_, events_);
    for (const scsi::bus_event& event : std::exchange(opening_, {})) {
        transfer(event, *connected_);
        last_end_ = event.end;
    }
}

void command_assembler::claim(const job& task, std::size_t end) {
    if (const std::size_t first = std::exchange(unclaimed_, end); on_phases && first < end) {
        on_phases(task.record.outcome.selected, first, end);
    }
}

void command_assembler::select(const scsi::bus_event& event) {
    unidentified_ = event.what == scsi::bus_event::kind::reselection;
    command_record& record = connected_.emplace(job{}).record;
    record.host = event.initiator;
    record.target = __builtin_popcount(event.ids) <= 2 ? event.target : std::nullopt;
    // Without arbitration, the lines do not show which ID is which.
    if (record.host && record.target && hosts_[*record.target] && !hosts_[*record.host]) {
        std::swap(record.host, record.target);
    }
    if (!record.host && hosts_.count() == 1) {
        record.host = __builtin_ctzl(hosts_.to_ulong());
    }
    record.outcome.start = record.outcome.selected = event.start;
    if (const auto caller = unidentified_ ? record.target : record.host) {
        record.outcome.start =
            std::exchange(contending_[*caller], std::nullopt).value_or(event.start);
    }
    answered_ = event.answered;
    parting_ = parting::none;
    last_end_ = event.end;
    if (unidentified_) {
        reselection_end_ = events_;
    } else {
        claim(*connected_, events_);
    }
}

// A command that began before the capture is not found, and goes on with no CDB.
void command_assembler::resume(const std::vector<bytes>& messages) {
    std::optional<unsigned> lun;
    std::optional<std::uint8_t> tag;
    for (const bytes& message : messages) {
        if (scsi::detail::is_identify(message[0])) {
            lun = message[0] & scsi::message::identify_lun;
        } else if (scsi::detail::is_queue_tag(message)) {
            tag = message[1];
        }
    }
    const auto waiting = [&](bool any_tag) {
        return std::find_if(disconnected_.begin(), disconnected_.end(), [&](const job& task) {
            return connected_ && same_parties(task.record, connected_->record) &&
                   (!lun || !task.lun || lun == task.lun) && (any_tag || tag == task.tag);
        });
    };
    // An untagged REQUEST SENSE may wait beside tagged commands.
    auto found = waiting(false);
    if (found == disconnected_.end() && !tag) {
        found = waiting(true);
    }
    if (found != disconnected_.end()) {
        job resumed = std::move(*found);
        disconnected_.erase(found);
        resumed.current = resumed.saved;
        resumed.residue_due = false;
        resumed.cdb_bytes = 0;
        connected_ = std::move(resumed);
    }
}

void command_assembler::transfer(const scsi::bus_event& event, job& task) {
    scsi::result& outcome = task.record.outcome;
    parting_ = event.during < scsi::phase::message_out ? parting::none : parting_;
    if (event.during < scsi::phase::message_out) {
        task.tag_in_doubt = false;
        task.residue_due = event.during == scsi::phase::data_in && event.count > 0;
    }
    if (event.during == scsi::phase::command) {
        outcome.start =
            std::exchange(task.awaits_link, false) ? event.first_request : outcome.start;
        store_at(task.record.cdb, task.cdb_bytes, event);
    } else if (event.during == scsi::phase::data_in) {
        store_at(outcome.data_in, task.current.data_in, event);
    } else if (event.during == scsi::phase::data_out) {
        task.current.data_out += event.count;
    } else if (event.during == scsi::phase::status && !event.data.empty()) {
        outcome.status = event.data.back();
    } else if (event.during >= scsi::phase::message_out) {
        const bool from_target = event.during == scsi::phase::message_in;
        if (std::size_t count = outcome.messages_in.size(); from_target) {
            store_at(outcome.messages_in, count, event);
        }
        last_end_ = std::max(event.start, event.last_request);
        for (const bytes& message : scsi::detail::split_messages(event.data)) {
            obey(message, from_target, task);
        }
    }
    task.furthest = {std::max(task.furthest.data_in, task.current.data_in),
                     std::max(task.furthest.data_out, task.current.data_out)};
}

void command_assembler::obey(const bytes& message, bool from_target, job& task) {
    const std::uint8_t first = message[0];
    const bool after_tag =
        std::exchange(task.tag_in_doubt, !from_target && scsi::detail::is_queue_tag(message));
    if (after_tag && from_target && first == scsi::message::message_reject) {
        task.tag.reset();
    } else if (scsi::detail::is_identify(first)) {
        task.lun = task.lun.value_or(first & scsi::message::identify_lun);
    } else if (scsi::detail::is_queue_tag(message)) {
        task.tag = message[1];
    } else if (!from_target) {
        if (first == scsi::message::abort || first == scsi::message::clear_queue) {
            parting_ = parting::abort;
        } else if (first == scsi::message::abort_tag || first == scsi::message::bus_device_reset) {
            parting_ =
                first == scsi::message::abort_tag ? parting::abort_tag : parting::device_reset;
        } else if (first == scsi::message::message_reject ||
                   first == scsi::message::message_parity_error) {
            parting_ = parting::none;
        }
    } else if (first == scsi::message::command_complete || first == scsi::message::disconnect) {
        parting_ = first == scsi::message::disconnect ? parting::disconnect : parting::complete;
    } else if (first == scsi::message::save_data_pointer) {
        task.saved = task.current;
    } else if (first == scsi::message::restore_pointers) {
        task.current = task.saved;
        task.residue_due = false;
        task.cdb_bytes = 0;
    } else if (message == bytes{scsi::message::ignore_wide_residue, 1}) {
        drop_residue(task);
    } else if (first == scsi::message::extended && message.size() == 7 && message[2] == 0) {
        // MODIFY DATA POINTER
        const std::int64_t change = static_cast<std::int32_t>(big_endian(&message[3], 4));
        std::size_t& pointer =
            task.furthest.data_out > 0 ? task.current.data_out : task.current.data_in;
        pointer = std::max<std::int64_t>(static_cast<std::int64_t>(pointer) + change, 0);
    } else if (scsi::detail::is_linked_complete(first)) {
        job next{
            {{}, task.record.host, task.record.target, {}, {}}, task.lun, task.tag, 0, {}, {}, {}};
        next.record.outcome.start = next.record.outcome.selected = last_end_;
        next.awaits_link = true;
        end(task, scsi::ending::linked, last_end_);
        task = std::move(next);
    }
}

void command_assembler::drop_residue(job& task) {
    if (std::exchange(task.residue_due, false) && task.current.data_in-- == task.furthest.data_in) {
        bytes& kept = task.record.outcome.data_in;
        kept.resize(std::min(kept.size(), --task.furthest.data_in));
    }
}

void command_assembler::leave() {
    // More than any bus can have under way.
    constexpr std::size_t most_waiting = 4096;
    std::optional<job> task = std::exchange(connected_, std::nullopt);
    if (!task) {
        return;
    }
    if (std::exchange(unidentified_, false)) {
        // A reselection that came to nothing is still a command's own, if only one was waiting.
        const auto waits = [&](const job& other) {
            return same_parties(other.record, task->record);
        };
        if (on_phases && std::count_if(disconnected_.begin(), disconnected_.end(), waits) == 1) {
            claim(*std::find_if(disconnected_.begin(), disconnected_.end(), waits),
                  reselection_end_);
        }
        return;
    }
    const auto at_unit = [&](const job& other) {
        return same_parties(other.record, task->record) && other.lun == task->lun;
    };
    if (parting_ == parting::disconnect) {
        end_waiting(scsi::ending::abandoned, last_end_, [&](const job& other) {
            return (at_unit(other) && other.tag == task->tag) ||
                   disconnected_.size() == most_waiting;
        });
        disconnected_.push_back(std::move(*task));
        return;
    }
    end_waiting(scsi::ending::abandoned, last_end_, [&](const job& other) {
        if (parting_ == parting::abort_tag) {
            return at_unit(other) && other.tag == task->tag;
        }
        return parting_ == parting::device_reset ? other.record.target == task->record.target
                                                 : parting_ == parting::abort && at_unit(other);
    });
    end(*task, answered_ ? scsi::ending::bus_free : scsi::ending::selection_timeout, last_end_);
}

void command_assembler::end(job& task, scsi::ending how, duration now) {
    scsi::result& outcome = task.record.outcome;
    outcome.how = how;
    outcome.end = now;
    outcome.lun = task.lun;
    outcome.tag = task.tag;
    outcome.data_bytes = task.furthest.data_in + task.furthest.data_out;
    listener_(task.record);
}

template <class Match>
void command_assembler::end_waiting(scsi::ending how, duration now, Match match) {
    for (auto each = disconnected_.begin(); each != disconnected_.end();) {
        if (match(*each)) {
            end(*each, how, now);
            each = disconnected_.erase(each);
        } else {
            ++each;
        }
    }
}

void command_assembler::finish(duration now) {
    identify();
    if (connected_ && !unidentified_ && last_end_ == now && parting_ == parting::none) {
        end(*connected_, scsi::ending::unfinished, now);
        connected_.reset();
    }
    leave();
    end_waiting(scsi::ending::unfinished, now, [](const job& /*any*/) { return true; });
}

}  // namespace platter::detail
