#include <platter/scsi_disk/detail/bus_processor.h>

// The messages that SCSI-2 adds: queue tags and wide transfer, and a target's own offers.
namespace platter::scsi_disk::detail {

namespace code = scsi::detail::code;

// After IDENTIFY and a tag it takes one more message, or both offers. It rejects any longer rest
// as a whole, and a tag that page 0Ah has disabled with all that follows it.
bus_processor::answer bus_processor::obey_scsi2_run(const std::vector<bytes>& messages,
                                                    context before) {
    using scsi::detail::sync_request;
    auto next = messages.begin();
    bool refused = false;
    const bool identifies =
        before == context::selection && scsi::detail::is_identify(messages.front()[0]);
    if (identifies && messages.size() > 1 &&
        !scsi::detail::is_sound_identify(messages.front()[0])) {
        refused = true;
    } else if (identifies) {
        obey(*next++, before);
        if (next != messages.end() && scsi::detail::is_queue_tag(*next)) {
            refused = unit_.modes.refuses_tags() || !connection_.lun;
            connection_.tag_kind = refused ? 0 : (*next)[0];
            connection_.tag = (*next++)[1];
        }
    }
    const auto left = messages.end() - next;
    if (refused || (left > 1 && !(left == 2 && scsi::detail::requested_width(next[0]) &&
                                  sync_request::from(next[1])))) {
        sync_request& agreement = unit_.hosts.agreement(connection_.initiator);
        agreement = scsi::detail::terms_if_refused(messages, agreement).value_or(agreement);
        if (std::any_of(next, messages.end(), scsi::detail::requested_width)) {
            unit_.hosts.of(connection_.initiator).wide = false;
        }
        connection_.refused_run = true;
        reject();
        return answer::accepted;
    }
    answer reply = answer::accepted;
    for (; next != messages.end(); ++next) {
        reply = obey(*next, connection_.lun && before == context::selection &&
                                    scsi::detail::is_identify((*next)[0])
                                ? context::other
                                : before);
    }
    return reply;
}

bool bus_processor::obey_scsi2(const bytes& message, context before) {
    const auto exponent = scsi::detail::requested_width(message);
    const auto terms = scsi::detail::sync_request::from(message);
    if (exponent && connection_.initiator != unnamed_initiator) {
        negotiate_width(*exponent);
    } else if (terms && connection_.own_offer && before == context::message) {
        const bool fits = terms->within(*std::exchange(connection_.own_offer, std::nullopt));
        unit_.hosts.agreement(connection_.initiator) = fits ? *terms : scsi::detail::sync_request{};
        if (!fits) {
            reject();
        }
    } else if (message[0] == code::abort_tag) {
        abort_tag();
    } else if (message[0] == code::clear_queue) {
        if (connection_.lun == 0U) {
            unit_.clear_queue(connection_.initiator);
        }
        throw connection_dropped{};
    } else {
        return false;
    }
    return true;
}

void bus_processor::abort_tag() {
    for (const task_handle& each : std::deque(unit_.queue())) {
        if (each->initiator == connection_.initiator && each->lun == connection_.lun &&
            each->is_tagged() == (connection_.tag_kind != 0) &&
            (!each->is_tagged() || each->tag == connection_.tag)) {
            unit_.remove(each);
        }
    }
    throw connection_dropped{};
}

void bus_processor::negotiate_width(std::uint8_t exponent) {
    initiator_table::standing& host = unit_.hosts.of(connection_.initiator);
    scsi::detail::sync_request& terms = unit_.hosts.agreement(connection_.initiator);
    const bool wide = exponent > 0 && link_.port().is_wide();
    const bool was_wide = std::exchange(host.wide, wide);
    const scsi::detail::sync_request earlier = std::exchange(terms, {});
    host.negotiated = true;
    if (std::exchange(connection_.offered_width, false)) {
        if (exponent > 1) {
            host.wide = false;
            reject();
        }
        return;
    }
    think(&bus_timing::to_message);
    const answer reply = offer_message(scsi::detail::width_request(wide));
    if (reply == answer::rejected) {
        host.wide = false;
    } else if (reply == answer::garbled) {
        host.wide = was_wide;
        terms = earlier;
        throw connection_dropped{cause::parity_error};
    }
}

// With TSYN, Conner 501-072 Table 7-12.
void bus_processor::make_offers() {
    if (!unit_.modes.vendor().target_negotiates || connection_.initiator == unnamed_initiator ||
        unit_.data.sync_factors.empty() ||
        std::exchange(unit_.hosts.of(connection_.initiator).negotiated, true)) {
        return;
    }
    if (link_.port().is_wide()) {
        connection_.offered_width = true;
        think(&bus_timing::to_message);
        send_message(scsi::detail::width_request(true));
        connection_.offered_width = false;
    }
    const scsi::detail::sync_request offer{unit_.data.sync_factors.front(),
                                           static_cast<std::uint8_t>(unit_.data.sync_offset)};
    connection_.own_offer = offer;
    think(&bus_timing::to_message);
    send_message(offer.message());
    connection_.own_offer.reset();
}

}  // namespace platter::scsi_disk::detail
