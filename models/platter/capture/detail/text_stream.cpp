#include <platter/capture/detail/text_stream.h>

#include <boost/locale/utf.hpp>
#include <fmt/core.h>

#include <array>

namespace platter::capture::detail {
namespace {

template <class Unit>
class wide_text : public byte_source {
public:
    wide_text(std::unique_ptr<byte_source> source, bool big_end_first)
        : source_(std::move(source)), big_end_first_(big_end_first) {}

    std::size_t read(char* into, std::size_t most) override {
        while (at_ == text_.size()) {
            if (invalid_) {
                throw input_error(fmt::format("the text is not valid UTF-{}", 8 * sizeof(Unit)));
            }
            if (!read_units()) {
                return 0;
            }
            decode();
        }
        const std::size_t count = text_.copy(into, most, at_);
        at_ += count;
        return count;
    }

private:
    bool read_units() {
        std::array<char, 1 << 14> part{};
        const std::size_t count = source_->read(part.data(), part.size());
        if (count == 0 && (place_ != 0 || !units_.empty())) {
            throw cut_short_error("the text ends inside a character");
        }
        for (std::size_t i = 0; i < count; ++i) {
            const std::size_t shift = 8 * (big_end_first_ ? sizeof(Unit) - 1 - place_ : place_);
            unit_ |= std::uint32_t{static_cast<std::uint8_t>(part[i])} << shift;
            if (++place_ == sizeof(Unit)) {
                units_.push_back(static_cast<Unit>(unit_));
                unit_ = place_ = 0;
            }
        }
        return count > 0;
    }

    void decode() {
        namespace utf = boost::locale::utf;
        text_.clear();
        at_ = 0;
        auto done = units_.begin();
        for (auto next = done; done != units_.end(); done = next) {
            const utf::code_point code = utf::utf_traits<Unit>::decode(next, units_.end());
            invalid_ = code == utf::illegal;
            if (invalid_ || code == utf::incomplete) {
                break;
            }
            utf::utf_traits<char>::encode(code, std::back_inserter(text_));
        }
        units_.erase(units_.begin(), done);
    }

    std::unique_ptr<byte_source> source_;
    bool big_end_first_;
    std::uint32_t unit_ = 0;
    std::uint32_t place_ = 0;
    std::vector<Unit> units_;
    std::string text_;
    std::size_t at_ = 0;
    bool invalid_ = false;
};

template <class Unit>
std::unique_ptr<peeked_source> decoded(std::unique_ptr<byte_source> source, bool big_end_first) {
    return std::make_unique<peeked_source>(
        std::make_unique<wide_text<Unit>>(std::move(source), big_end_first));
}

}  // namespace

peeked_source::peeked_source(std::unique_ptr<byte_source> source) : source_(std::move(source)) {
    std::array<char, 512> part{};
    try {
        for (std::size_t count = 1; count > 0 && start_.size() < part.size();) {
            count = source_->read(part.data(), part.size());
            start_.append(part.data(), count);
        }
    } catch (const input_error&) {
        failure_ = std::current_exception();
    }
}

std::size_t peeked_source::read(char* into, std::size_t most) {
    if (at_ < start_.size()) {
        const std::size_t count = start_.copy(into, most, at_);
        at_ += count;
        return count;
    }
    if (failure_) {
        std::rethrow_exception(failure_);
    }
    return source_->read(into, most);
}

std::unique_ptr<peeked_source> as_utf8(std::unique_ptr<peeked_source> source) {
    if (const std::string first(source->start().substr(0, 4)); first.size() == 4) {
        if (first[0] == 0 && first[1] == 0) {
            source = decoded<char32_t>(std::move(source), true);
        } else if (first[2] == 0 && first[3] == 0) {
            source = decoded<char32_t>(std::move(source), false);
        } else if (first[0] == 0 || first.rfind("\xfe\xff", 0) == 0) {
            source = decoded<char16_t>(std::move(source), true);
        } else if (first[1] == 0 || first.rfind("\xff\xfe", 0) == 0) {
            source = decoded<char16_t>(std::move(source), false);
        }
    }
    while (source->start().substr(0, 3) == "\xef\xbb\xbf") {
        source->skip(3);
    }
    return source;
}

}  // namespace platter::capture::detail
