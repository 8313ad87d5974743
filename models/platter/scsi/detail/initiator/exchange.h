#pragma once

#include <platter/scsi/command.h>

#include <array>

namespace platter::scsi::detail {

/// An initiator's current and saved pointers into one command, CDC 77738386 §12.4.
class exchange {
public:
    explicit exchange(command order) : order_(std::move(order)) {}

    const command& order() const { return order_; }
    result& outcome() { return outcome_; }

    /// How many more bytes the command has or takes in this phase.
    std::size_t room(phase kind) const;
    /// Takes `data` in, or fills it, according to the phase. Messages out are only counted.
    void move(phase kind, std::uint8_t* data, std::size_t count);
    std::size_t sent(phase kind) const;

    /// The last byte of DATA IN was only there to fill a word.
    void drop_residue();
    /// The last `count` message bytes were meant for another command.
    void hand_over_messages(std::size_t count, exchange& owner);

    /// Its number in the target's queue, once it has been sent with one.
    std::optional<std::uint8_t> tag;

    void save_data_pointer() { saved_ = {0, current_.data_in, current_.data_out}; }
    void restore_pointers() { current_ = saved_; }

    std::size_t bytes_before_misstep(phase kind) const;
    /// Each removes the misstep that it returns: one due at the next byte, or one of a kind.
    std::optional<misstep> take_misstep(phase kind, unsigned width);
    std::optional<misstep> take_misstep(misstep::kind what);

private:
    struct pointers {
        std::size_t cdb = 0;
        std::size_t data_in = 0;
        std::size_t data_out = 0;
    };

    template <class Match>
    std::optional<misstep> take_first(Match match);

    command order_;
    result outcome_;
    pointers current_;
    pointers saved_;
    std::size_t most_out_ = 0;
    /// By phase, whatever the pointers have done.
    std::array<std::size_t, 8> moved_{};
};

}  // namespace platter::scsi::detail
