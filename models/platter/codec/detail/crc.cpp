#include <platter/base/detail/byte_order.h>
#include <platter/codec/detail/crc.h>

namespace platter::detail {

void error_burst::flip(std::uint8_t* field, std::size_t size) const {
    for (unsigned i = 0; i < length; ++i) {
        const std::size_t bit = first_bit + i;
        if ((pattern >> (length - 1 - i) & 1) != 0 && bit / 8 < size) {
            field[bit / 8] ^= static_cast<std::uint8_t>(0x80 >> bit % 8);
        }
    }
}

crc::crc(unsigned width, std::uint32_t polynomial) : width_(width), polynomial_(polynomial) {
    const std::uint32_t aligned = polynomial << (32 - width);
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
        std::uint32_t value = byte << 24;
        for (auto& table : tables_) {
            for (int bit = 0; bit < 8; ++bit) {
                value = value << 1 ^ (value >> 31) * aligned;
            }
            table[byte] = value;
        }
    }
}

std::uint32_t crc::remainder(const std::uint8_t* data, std::size_t size) const {
    std::uint32_t value = ~std::uint32_t{0} << (32 - width_);
    const auto effect = [this](std::uint32_t four, std::size_t followed_by) {
        const auto* table = &tables_[followed_by];
        return (table[3][four >> 24] ^ table[2][four >> 16 & 0xff]) ^
               (table[1][four >> 8 & 0xff] ^ table[0][four & 0xff]);
    };
    const auto word = [&data](std::size_t at) { return load_big_endian<std::uint32_t>(data + at); };
    for (; size >= 16; size -= 16, data += 16) {
        value = (effect(word(12), 0) ^ effect(word(8), 4) ^ effect(word(4), 8)) ^
                effect(value ^ word(0), 12);
    }
    for (; size >= 4; size -= 4, data += 4) {
        value = effect(value ^ word(0), 0);
    }
    for (; size > 0; --size, ++data) {
        value = value << 8 ^ tables_[0][value >> 24 ^ *data];
    }
    return value >> (32 - width_);
}

void crc::append_check(bytes& field) const {
    append_big_endian(field, remainder(field), check_bytes());
}

// The syndrome is the error times x^width, modulo the generator. Dividing by x again and again
// walks back through the field, until the burst stands alone in the low bits.
std::optional<error_burst> crc::locate(std::uint32_t syndrome, std::size_t size,
                                       unsigned longest) const {
    const std::uint64_t generator = std::uint64_t{1} << width_ | polynomial_;
    std::uint64_t value = syndrome;
    const auto divide = [&] { value = (value ^ (value & 1) * generator) >> 1; };
    for (unsigned i = 0; i < width_; ++i) {
        divide();
    }
    for (std::size_t end = size * 8; end > 0; --end, divide()) {
        if ((value & 1) != 0 && value >> longest == 0) {
            const auto length = static_cast<unsigned>(64 - __builtin_clzll(value));
            if (length <= end) {
                return error_burst{end - length, length, value};
            }
        }
    }
    return std::nullopt;
}

}  // namespace platter::detail
