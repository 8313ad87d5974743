#pragma once

#include <platter/report/report.h>

#include <array>
#include <bitset>
#include <list>

namespace platter::detail {

/// Turns the decoded phases of a bus into commands, following each through its disconnections as
/// its initiator's pointers would.
class command_assembler {
public:
    /// `hosts` are the IDs that are known to be initiators. Commands come in order of completion.
    explicit command_assembler(std::function<void(const command_record&)> listener,
                               std::bitset<16> hosts = {})
        : listener_(std::move(listener)), hosts_(hosts) {}

    /// If set, it is told that the events from `first` to before `end` belong to the command that
    /// was `selected` then. Transfers and the other `numbered` events count from 0.
    std::function<void(duration selected, std::size_t first, std::size_t end)> on_phases;

    void add(const scsi::bus_event& event, bool numbered = true);
    void finish(duration now);

private:
    struct pointers {
        std::size_t data_in = 0;
        std::size_t data_out = 0;
    };

    struct job {
        command_record record;
        std::optional<unsigned> lun;
        std::optional<std::uint8_t> tag;
        std::size_t cdb_bytes = 0;
        pointers current;
        pointers saved;
        pointers furthest;
        /// Nothing but messages has come since DATA IN.
        bool residue_due = false;
        /// It follows a linked command, and starts when the target asks for it.
        bool awaits_link = false;
        /// The last message was the host's tag, which the target may yet reject.
        bool tag_in_doubt = false;
    };

    enum class parting : std::uint8_t {
        none,
        complete,
        disconnect,
        abort,
        abort_tag,
        device_reset
    };

    void select(const scsi::bus_event& event);
    void add_transfer(const scsi::bus_event& event);
    void identify();
    void resume(const std::vector<bytes>& messages);
    void claim(const job& task, std::size_t end);
    void transfer(const scsi::bus_event& event, job& task);
    void obey(const bytes& message, bool from_target, job& task);
    static void drop_residue(job& task);
    void leave();
    void end(job& task, scsi::ending how, duration now);
    template <class Match>
    void end_waiting(scsi::ending how, duration now, Match match);

    std::function<void(const command_record&)> listener_;
    std::bitset<16> hosts_;
    /// When each ID first arbitrated for what it has yet to do.
    std::array<std::optional<duration>, 16> contending_;
    std::optional<job> connected_;
    std::list<job> disconnected_;
    /// The last event of the connection.
    duration last_end_{};
    parting parting_ = parting::none;
    bool answered_ = false;
    /// It was a reselection, and it is not yet settled for which command.
    bool unidentified_ = false;
    /// Its message phases so far: the host may speak before IDENTIFY, or between that and the tag.
    std::vector<scsi::bus_event> opening_;
    /// The events so far, and the first that the next claim() takes.
    std::size_t events_ = 0;
    std::size_t unclaimed_ = 0;
    std::size_t reselection_end_ = 0;
    /// The last event, if it was an arbitration.
    std::optional<std::size_t> arbitration_;
};

}  // namespace platter::detail
