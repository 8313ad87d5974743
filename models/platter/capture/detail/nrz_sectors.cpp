#include <platter/capture/detail/nrz_sectors.h>
#include <platter/wren/detail/lines.h>
#include <platter/wren/detail/sector_layout.h>

namespace platter::capture::detail {

nrz_sectors::nrz_sectors(const feed_context& context, unsigned unit)
    : context_(context),
      unit_(unit),
      sync_byte_(wren::sector_format{}.sync_byte),
      sizes_{256, 512} {
    if (context.declared.sector_bytes) {
        sizes_ = {*context.declared.sector_bytes};
    }
}

void nrz_sectors::bit(duration now, bool value, bool written) {
    recent_ = recent_ << 1 | (value ? 1 : 0);
    if (field_.empty()) {
        // The pattern counts only after two bytes of zeros.
        if ((recent_ & 0xff'ffff) == sync_byte_) {
            on_sync(now, written);
        }
    } else if (++bits_ % 8 == 0) {
        field_.push_back(static_cast<std::uint8_t>(recent_));
        on_byte(now);
    }
}

void nrz_sectors::on_sync(duration now, bool written) {
    // A later pattern belongs to another sector.
    if (now - address_ended_ > wren::detail::periods(8 * wren::detail::area::overhead)) {
        announce("missing");
    }
    field_ = {sync_byte_};
    bits_ = 0;
    field_began_ = std::max<duration>(now - wren::detail::periods(7.5), 0ns);
    written_ = written;
}

void nrz_sectors::on_byte(duration now) {
    const crc& check = wren::detail::field_check();
    if (!sector_ && field_.size() == wren::detail::area::address_field) {
        const sector_id id = wren::detail::parse_address(field_);
        sector_ = {field_began_,
                   {field_.begin(), field_.end() - 2},
                   check.remainder(field_) == 0,
                   {},
                   written_,
                   unit_,
                   id.track.cylinder,
                   id.track.head,
                   id.sector,
                   id.kind >= track_kind::bad};
        address_ended_ = now;
        field_.clear();
    }
    for (const unsigned size : sizes_) {
        if (sector_ && field_.size() == 1 + size + check.check_bytes()) {
            const bool good = check.remainder(field_) == 0;
            if (good || size == sizes_.back()) {
                announce(good ? "good" : "bad");
            }
        }
    }
}

void nrz_sectors::announce(std::string_view state) {
    if (sector_) {
        const bool whole = state == "good" || state == "bad";
        sector_->data = state;
        sector_->written = field_.empty() ? sector_->written : written_;
        context_.listener.on_sector(*sector_,
                                    whole ? bytes(field_.begin() + 1, field_.end() - 2) : bytes{});
    }
    sector_.reset();
    field_.clear();
}

void nrz_sectors::end_field() {
    constexpr std::size_t overhead = 3;
    constexpr std::size_t longest_tail = 4;
    if (!field_.empty()) {
        // A gate that closes just after a short sector shows its size.
        const std::size_t size = sizes_.front() + overhead;
        const bool whole = field_.size() >= size && field_.size() <= size + longest_tail;
        field_.resize(whole ? size : field_.size());
        announce(whole ? "bad" : "cut_off");
    }
    recent_ = ~0U;
}

void nrz_sectors::finish() {
    end_field();
    announce("missing");
}

}  // namespace platter::capture::detail
