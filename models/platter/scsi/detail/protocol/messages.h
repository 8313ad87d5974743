#pragma once

#include <platter/base/bytes.h>
#include <platter/base/time.h>

#include <optional>

/// The message system, CDC 77738386 §12.5.
namespace platter::scsi::detail {

namespace code {
inline constexpr std::uint8_t command_complete = 0x00;
inline constexpr std::uint8_t extended = 0x01;
inline constexpr std::uint8_t save_data_pointer = 0x02;
inline constexpr std::uint8_t restore_pointers = 0x03;
inline constexpr std::uint8_t disconnect = 0x04;
inline constexpr std::uint8_t initiator_detected_error = 0x05;
inline constexpr std::uint8_t abort = 0x06;
inline constexpr std::uint8_t message_reject = 0x07;
inline constexpr std::uint8_t no_operation = 0x08;
inline constexpr std::uint8_t message_parity_error = 0x09;
inline constexpr std::uint8_t linked_complete = 0x0a;
inline constexpr std::uint8_t linked_complete_with_flag = 0x0b;
inline constexpr std::uint8_t bus_device_reset = 0x0c;
inline constexpr std::uint8_t abort_tag = 0x0d;
inline constexpr std::uint8_t clear_queue = 0x0e;
inline constexpr std::uint8_t simple_tag = 0x20;
inline constexpr std::uint8_t head_tag = 0x21;
inline constexpr std::uint8_t ordered_tag = 0x22;
inline constexpr std::uint8_t ignore_wide_residue = 0x23;
inline constexpr std::uint8_t identify = 0x80;

// The bits of IDENTIFY.
inline constexpr std::uint8_t may_disconnect = 0x40;
inline constexpr std::uint8_t identify_reserved = 0x38;
inline constexpr std::uint8_t lun = 0x07;
}  // namespace code

inline constexpr std::uint8_t request_sense_opcode = 0x03;
/// A status byte's other bits are a LUN, or a maker's own. Without them QUEUE FULL is BUSY.
inline constexpr std::uint8_t status_bits = 0x1e;

constexpr bool is_identify(std::uint8_t first) {
    return first >= code::identify;
}

/// With no reserved bit set.
constexpr bool is_sound_identify(std::uint8_t first) {
    return is_identify(first) && (first & code::identify_reserved) == 0;
}

constexpr bool is_linked_complete(std::uint8_t first) {
    return first == code::linked_complete || first == code::linked_complete_with_flag;
}

inline bool is_queue_tag(const bytes& message) {
    return message.size() == 2 && message[0] >= code::simple_tag && message[0] <= code::ordered_tag;
}

/// A WIDE DATA TRANSFER REQUEST carries an exponent: 0 for 8 bits, 1 for 16 and 2 for 32.
inline bytes width_request(bool wide) {
    return {code::extended, 2, 3, static_cast<std::uint8_t>(wide ? 1 : 0)};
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
    bytes message() const { return {code::extended, 3, 1, factor, offset}; }
    static std::optional<sync_request> from(const bytes& message);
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

/// Literals of at most 16 letters, which fit a word in a VCD.
std::string_view message_name(const bytes& message);
std::string_view command_name(std::uint8_t opcode);
std::string_view status_name(std::uint8_t status);

}  // namespace platter::scsi::detail
