#include <platter/scsi/detail/protocol/sync_negotiator.h>

#include <algorithm>
#include <numeric>

namespace platter::scsi::detail {

sync_limits sync_limits::from(const sync_request& fastest) {
    sync_limits limits{bytes(256 - fastest.factor), fastest.offset};
    std::iota(limits.factors.begin(), limits.factors.end(), fastest.factor);
    return limits;
}

sync_request sync_limits::answer(const sync_request& offer) const {
    const auto factor = std::lower_bound(factors.begin(), factors.end(), offer.factor);
    if (factor == factors.end() || offer.offset == 0) {
        return {offer.factor, 0};
    }
    return {*factor, std::min(offer.offset, offset)};
}

bytes sync_negotiator::receive(const sync_request& request, const sync_limits& own,
                               sync_request& terms) {
    if (state_ != state::offered) {
        state_ = state::owes_answer;
        return own.answer(request).message();
    }
    state_ = state::got_answer;
    terms = request;
    return request.within(offer_) ? bytes{} : bytes{message::message_reject};
}

void sync_negotiator::send(const sync_request& request, sync_request& terms) {
    earlier_ = terms;
    if (state_ == state::owes_answer) {
        state_ = state::gave_answer;
        terms = request;
    } else {
        state_ = state::offered;
        offer_ = request;
    }
}

void sync_negotiator::reject(sync_request& terms) {
    withdraw();
    terms = {};
}

void sync_negotiator::take_back(sync_request& terms) {
    if (state_ == state::got_answer || state_ == state::gave_answer) {
        state_ = state_ == state::got_answer ? state::offered : state::idle;
        terms = earlier_;
    }
}

void sync_negotiator::pass_over(sync_request& terms) {
    if (state_ == state::offered) {
        terms = {};
    }
    withdraw();
}

}  // namespace platter::scsi::detail
