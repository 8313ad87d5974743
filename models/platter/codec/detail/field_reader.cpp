#include <platter/base/detail/time_units.h>
#include <platter/codec/detail/field_reader.h>

namespace platter::detail {

field_reader::field_reader(std::size_t length, duration start, duration deadline)
    : length_(length), previous_(start), expiry_(deadline) {}

bool field_reader::pulse(duration time) {
    if (end_ || time <= previous_ || time >= expiry_) {
        return end_.has_value();
    }
    const bool hunting = code_.size() == 0;
    const std::size_t count = started_ ? separator_.clock(in_ns(time - previous_), hunting) : 1;
    started_ = true;
    previous_ = time;
    if (count == 0) {
        return false;
    }
    if (hunting) {
        recent_ = (count < 64 ? recent_ << count : 0) | 1;
        if ((recent_ & ((std::uint64_t{1} << mfm::sync_cells) - 1)) == mfm::sync_pattern) {
            code_.reserve((length_ + 1) * mfm::byte_cells);
            code_.append(mfm::mark_cells, mfm::byte_cells);
            expiry_ = time + static_cast<std::int64_t>(length_) * mfm::byte_time * 9 / 8;
        }
        return false;
    }
    code_.append_transition(count);
    if (const std::size_t whole = length_ * mfm::byte_cells; code_.size() > whole) {
        end_ = end_before(time, code_.size() - 1 - whole);
    }
    return end_.has_value();
}

std::optional<field> field_reader::result() const {
    if (code_.size() == 0) {
        return std::nullopt;
    }
    return field{mfm::decode(code_, 0, length_), end_.value_or(expiry_)};
}

}  // namespace platter::detail
