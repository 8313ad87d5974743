#pragma once

#include <platter/scsi_disk/detail/block_stream.h>

namespace platter::scsi_disk::detail {

/// The firmware that talks to initiators: it takes commands into the queue, moves their data and
/// status, and disconnects and reconnects.
class bus_processor : public timed_module {
public:
    bus_processor(const sc_core::sc_module_name& name, unit& parts, scsi::connector& plug,
                  const drive_options& options);

    fault make_fault(const bus_error& spec) { return link_.make_fault(spec); }
    void set_powered(bool powered) { link_.port().set_powered(powered); }
    /// The phase of its last transfer, while it has the bus.
    std::optional<phase> last_phase() const { return connection_.last; }

private:
    /// What came before a MESSAGE OUT phase.
    enum class context : std::uint8_t { selection, message, other };
    /// What an initiator made of the drive's last message.
    enum class answer : std::uint8_t { accepted, rejected, garbled };

    struct connection {
        unsigned initiator = unnamed_initiator;
        /// It selected with ATN, and so has messages.
        bool talks = false;
        duration selected_at{};
        std::optional<unsigned> lun;
        bool may_disconnect = false;
        task_handle current;
        std::optional<phase> last;
        bool error_reported = false;
        bool status_repeated = false;
        unsigned message_depth = 0;
        /// The queue tag message that named the command, or zeros.
        std::uint8_t tag_kind = 0;
        std::uint8_t tag = 0;
        /// An offer of its own, which awaits its answer.
        std::optional<scsi::detail::sync_request> own_offer;
        bool offered_width = false;
        bool refused_run = false;
    };

    void run();
    task_handle next_to_reconnect() const;
    void reconnect(const task_handle& which);
    void serve(void (bus_processor::*opening)());
    void take_command();
    void take_and_admit(task& arrival);
    bool take_cdb(bytes& cdb);
    void follow_link(const task& before);
    void identify();
    task& own_task();
    void carry_on();
    bool has_data(const task& which) const;
    bool should_disconnect(const task& which) const;
    void move_data(task& which);
    bool move_once(task& which, std::size_t count, const target_pace& pace);
    void recover(task& which, bool data_in_doubt);
    void restore_pointers();
    bool disconnect(task& which);
    bool complete(task& which);

    // bus_messages.cpp
    bool attention() { return connection_.talks && link_.port().attention(); }
    bool attention_now() { return connection_.talks && link_.port().attention_now(); }
    bool attention_lasts();
    answer heed_attention(context before);
    answer take_messages(context before);
    bytes receive_messages();
    answer obey(const bytes& message, context before);
    void negotiate(const scsi::detail::sync_request& offer);
    void reject();
    /// Returns false if the initiator rejected it.
    bool send_message(bytes message);
    /// Sends it once more after a parity error.
    answer offer_message(bytes message);

    // bus_scsi2.cpp
    answer obey_scsi2_run(const std::vector<bytes>& messages, context before);
    /// Returns false if it is not a message that SCSI-2 adds.
    bool obey_scsi2(const bytes& message, context before);
    void negotiate_width(std::uint8_t exponent);
    void make_offers();
    void abort_tag();

    void think(time_range bus_timing::*step);
    /// A measured overhead, if the drive has any.
    void spend(duration measured_overheads::*cost) {
        if (unit_.data.overheads) {
            link_.pause(*unit_.data.overheads.*cost);
        }
    }
    bool transfer(phase kind, std::uint8_t* data, std::size_t size, const target_pace& pace);

    unit& unit_;
    bus_link link_;
    block_stream stream_{unit_, link_,
                         [this](const task& which) { return should_disconnect(which); }};
    conditions run_;
    /// In order of first use.
    std::vector<std::pair<const time_range*, ranged_delay>> delays_;
    /// Drawn once, so that no two REQs come closer than the period.
    target_pace command_pace_;
    target_pace parameter_pace_;
    target_pace media_pace_;
    connection connection_;
};

}  // namespace platter::scsi_disk::detail
