#include <platter/scsi/detail/target/protocol_engine.h>

// A target's side of synchronous and wide negotiation.
namespace platter::scsi::detail {

void protocol_engine::negotiate(const sync_request& request, context before) {
    sync_negotiator& negotiator = connection_.sync;
    sync_request& terms = agreed().terms;
    agreed().negotiated = true;
    if (before != context::message) {
        negotiator.withdraw();
    }
    const bytes reply = negotiator.receive(request, manners_.sync, terms);
    if (reply == bytes{message::message_reject}) {
        negotiator.reject(terms);
        reject();
    } else if (const auto own = sync_request::from(reply)) {
        negotiator.send(*own, terms);
        think(&bus_timing::to_message);
        const answer heard = offer_message(reply);
        if (heard == answer::rejected) {
            negotiator.reject(terms);
        } else if (heard == answer::garbled) {
            negotiator.take_back(terms);
            throw connection_dropped{sense::parity_error};
        }
    }
}

void protocol_engine::negotiate_width(std::uint8_t exponent) {
    agreement& host = agreed();
    const bool wide = exponent > 0 && link_.port().is_wide();
    const agreement earlier = std::exchange(host, {{}, wide, true});
    if (std::exchange(connection_.offered_width, false)) {
        if (exponent > 1) {
            host.wide = false;
            reject();
        }
        return;
    }
    think(&bus_timing::to_message);
    const answer reply = offer_message(width_request(wide));
    if (reply == answer::rejected) {
        host.wide = false;
    } else if (reply == answer::garbled) {
        host = {earlier.terms, earlier.wide, true};
        throw connection_dropped{sense::parity_error};
    }
}

void protocol_engine::make_offers() {
    if (!device_.offers_terms() || connection_.initiator == unnamed_initiator ||
        manners_.sync.factors.empty() || std::exchange(agreed().negotiated, true)) {
        return;
    }
    if (link_.port().is_wide()) {
        connection_.offered_width = true;
        think(&bus_timing::to_message);
        send_message(width_request(true));
        connection_.offered_width = false;
    }
    const sync_request offer = manners_.sync.fastest();
    connection_.sync.send(offer, agreed().terms);
    think(&bus_timing::to_message);
    send_message(offer.message());
    connection_.sync.pass_over(agreed().terms);
}

}  // namespace platter::scsi::detail
