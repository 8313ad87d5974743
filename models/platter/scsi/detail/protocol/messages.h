#pragma once

#include <platter/scsi/protocol.h>

#include <optional>

/// The message system, CDC 77738386 §12.5.
namespace platter::scsi::detail {

constexpr bool is_identify(std::uint8_t first) {
    return first >= message::identify;
}

/// With no reserved bit set.
constexpr bool is_sound_identify(std::uint8_t first) {
    return is_identify(first) && (first & message::identify_reserved) == 0;
}

constexpr bool is_linked_complete(std::uint8_t first) {
    return first == message::linked_complete || first == message::linked_complete_with_flag;
}

inline bool is_queue_tag(const bytes& message) {
    return message.size() == 2 && message[0] >= message::simple_tag &&
           message[0] <= message::ordered_tag;
}

/// A WIDE DATA TRANSFER REQUEST carries an exponent: 0 for 8 bits, 1 for 16 and 2 for 32.
inline bytes width_request(bool wide) {
    return {message::extended, 2, 3, static_cast<std::uint8_t>(wide ? 1 : 0)};
}
std::optional<std::uint8_t> requested_width(const bytes& message);

/// Whether these bytes are one whole message.
bool is_whole(const bytes& message);

/// The messages of one phase. The last may be cut short.
std::vector<bytes> split_messages(const bytes& run);

/// What a SYNCHRONOUS DATA TRANSFER REQUEST carries.
struct sync_request {
    static constexpr duration unit = 4ns;

    std::uint8_t factor = 0;
    std::uint8_t offset = 0;

    duration period() const { return factor * unit; }
    /// Whether it may answer `offer`.
    bool within(const sync_request& offer) const {
        return offset == 0 || (offset <= offer.offset && factor >= offer.factor);
    }
    bytes message() const { return {message::extended, 3, 1, factor, offset}; }
    static std::optional<sync_request> from(const bytes& message);
    /// The period rounds up.
    static sync_request of(const sync_terms& terms) {
        return {static_cast<std::uint8_t>((terms.period + unit - duration{1}) / unit),
                static_cast<std::uint8_t>(terms.offset)};
    }
};

/// Follows the wide negotiations of one connection, for whoever sees its messages.
class width_negotiation {
public:
    enum class step : std::uint8_t { none, offer, answer, too_wide, refusal };

    /// Changes the agreement as the message does. An answer ends any synchronous one.
    step follow(const bytes& message, bool by_target, bool& wide, sync_request& terms);
    /// The target has gone on to a command, data or status.
    void pass_over(bool& wide);

private:
    std::optional<std::uint8_t> offer_;
    bool offered_by_target_ = false;
    bool answered_ = false;
    bool wide_before_ = false;
    sync_request terms_before_;
};

/// Whether a WREN IV takes these two or more messages after a selection, §12.1.9.2.
bool is_legal_run(const std::vector<bytes>& messages);

/// The terms that stand if a target refuses this run of messages; none for a single message.
std::optional<sync_request> terms_if_refused(const std::vector<bytes>& run,
                                             const sync_request& before);

/// A literal of at most 16 letters, which fit a word in a VCD.
std::string_view message_name(const bytes& message);

}  // namespace platter::scsi::detail
