#pragma once

#include <platter/scsi/command.h>
#include <platter/scsi/phase.h>

namespace platter::scsi::detail {

/// An initiator's pointers into one command: what is left to send, and what has come back.
class exchange {
public:
    explicit exchange(command order) : order_(std::move(order)) {}

    const command& order() const { return order_; }
    result& outcome() { return outcome_; }

    /// How many more bytes can move in this phase.
    std::size_t room(phase kind) const;
    /// Takes `data` in, or fills it, according to the phase.
    void move(phase kind, std::uint8_t* data, std::size_t count);
    std::size_t bytes_moved() const { return moved_; }

    /// The target has asked for a byte beyond room().
    void starve(phase kind) { starved_ = kind; }
    std::optional<phase> starved() const { return starved_; }
    std::size_t sent(phase kind) const;

private:
    command order_;
    result outcome_;
    std::size_t cdb_sent_ = 0;
    std::size_t data_sent_ = 0;
    std::size_t moved_ = 0;
    std::optional<phase> starved_;
};

}  // namespace platter::scsi::detail
