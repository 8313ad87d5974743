#pragma once

#include <platter/scsi/detail/initiator/exchange.h>
#include <platter/scsi/detail/protocol/sync_negotiator.h>
#include <platter/scsi/initiator.h>

#include <bitset>

namespace platter::scsi::detail {

/// An initiator's side of the information phases: which bytes it gives and takes, its messages,
/// and its agreements. It knows nothing of time or of the level.
class dialogue {
public:
    /// What a connection has come to, once the bus is free.
    enum class parting : std::uint8_t { ended, disconnected, aborted, tag_aborted, device_reset };

    /// Hears of each connection as this initiator sees it.
    class observer {
    public:
        virtual ~observer() = default;
        virtual void on_call(unsigned target, bool by_target) = 0;
        virtual void on_phase(phase kind) = 0;
        virtual void on_message(const bytes& message, bool from_target) = 0;
        virtual void on_end() = 0;
    };
    observer* watcher = nullptr;

    explicit dialogue(const initiator_options& options) : options_(options) {}

    /// Finds a target's disconnected command by its LUN and any tag; null if there is none.
    std::function<exchange*(unsigned target, unsigned lun, std::optional<std::uint8_t> tag)>
        find_disconnected;
    /// Ends a linked command, and gives the one that is to follow it, or null.
    std::function<void(exchange& ended)> end_linked;
    std::function<exchange*(unsigned target, unsigned lun)> next_linked;
    std::function<void()> reset_bus;

    /// Set once the port knows it.
    bool has_wide_lines = false;
    std::bitset<16> scsi1_targets;
    bool will_tag(const command& order) const;

    void begin_selection(exchange& pointers);
    /// Until IDENTIFY, the missteps and messages are those of `expected`, which may be null.
    void begin_reselection(unsigned target, exchange* expected);
    parting end();
    void forget_agreements() { agreements_ = {}; }

    /// Null after a reselection, until IDENTIFY has named the command.
    exchange* current() const { return current_; }
    exchange* likely() const { return likely_; }
    /// From the last IDENTIFY, either way.
    std::optional<unsigned> lun() const { return link_.lun; }
    sync_request agreement(unsigned target) const { return agreements_.at(target).terms; }
    sync_request agreement() const { return agreement(link_.target); }

    bool is_wide_with(unsigned target) const { return agreements_.at(target).wide; }
    /// The bytes of one handshake.
    unsigned width(phase kind) const {
        return is_data(kind) && agreements_[link_.target].wide ? 2 : 1;
    }
    /// From the last queue tag message, either way.
    std::optional<std::uint8_t> tag() const { return link_.tag; }

    void change_phase(phase kind);
    /// At a REQ. The messages just sent may have changed the agreement.
    bool is_synchronous(phase kind) {
        if (kind != link_.last) {
            change_phase(kind);
        }
        return is_data(kind) && agreement().offset > 0;
    }
    /// How many handshakes can be made in this phase before hold() must be asked.
    std::size_t room(phase kind) const;
    /// With no room: takes any missteps, and returns how long the byte must wait, or `never`.
    duration hold(phase kind);
    /// Takes `data` in, `damaged` if with bad parity, or fills it. Returns whether the first
    /// byte is to go out with bad parity.
    bool move(phase kind, std::uint8_t* data, std::size_t count, bool damaged);
    bool attention() const { return link_.sent < link_.outgoing.size(); }

    std::uint64_t bytes_moved() const { return moved_; }
    /// The phase in which the target has asked for a byte that will never come.
    std::optional<phase> starved() const { return link_.starved; }

private:
    struct settlement {
        bool negotiated = false;
        sync_request terms;
        bool width_negotiated = false;
        bool wide = false;
        bool refuses_tags = false;
        /// Any reset before the last negotiation has been told of, so the next is a later one.
        bool reset_reported = false;
    };
    struct connection {
        unsigned target = 0;
        std::optional<unsigned> lun;
        bool talks = false;
        phase last = phase::reserved_in;
        /// Messages to send. Those before `sent` went in this phase, and may be asked for again.
        bytes outgoing;
        std::size_t sent = 0;
        bool resending = false;
        bool run_corrupted = false;
        bytes incoming;
        /// What a MESSAGE REJECT now would refer to.
        bytes last_in;
        /// The rest of a message that had bad parity is ignored.
        bool garbled = false;
        bool error_reported = false;
        bool corrupt_next = false;
        sync_negotiator sync;
        /// Set if the last MESSAGE OUT had several messages.
        std::optional<sync_request> terms_before_run;
        parting outcome = parting::ended;
        std::optional<parting> before_abort;
        std::optional<phase> starved;

        width_negotiation widths;
        /// The synchronous offer waits for the answer to the wide one.
        bool owes_offer = false;
        std::optional<std::uint8_t> tag;
        /// The last MESSAGE OUT ended with a tag.
        bool tag_in_doubt = false;
        /// Since the IDENTIFY of a reselection, while a tag may yet name another command.
        std::optional<std::size_t> unsettled_bytes;
        /// The last data came in, and may have ended in half a word.
        bool residue_due = false;
        std::optional<settlement> before_reset;
        bool link_ended = false;
        bool awaits_link = false;
    };

    template <class Event, class... Details>
    void tell(Event event, const Details&... details) const {
        if (watcher != nullptr) {
            (watcher->*event)(details...);
        }
    }
    std::size_t available(phase kind) const;
    sync_request own_terms() const;
    void say(const bytes& message);
    void watch_for_reset(exchange& ended);
    void make_offers(const command& order);
    /// Each returns whether it has dealt with the message.
    bool obey_width(const bytes& message);
    bool obey_scsi2(const bytes& message);
    std::uint8_t next_message_byte();
    void note_sent(const bytes& message);
    void take_message_byte(std::uint8_t byte, bool damaged);
    void obey(const bytes& message);

    const initiator_options& options_;
    std::array<settlement, 16> agreements_{};
    exchange* current_ = nullptr;
    /// The same, or before IDENTIFY the command that is expected.
    exchange* likely_ = nullptr;
    connection link_;
    std::uint64_t moved_ = 0;
};

}  // namespace platter::scsi::detail
