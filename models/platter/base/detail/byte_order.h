#pragma once

#include <platter/base/bytes.h>

#include <boost/endian/conversion.hpp>

#include <cstring>

namespace platter::detail {

inline std::uint32_t big_endian(const std::uint8_t* data, std::size_t count) {
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < count; ++i) {
        value = value << 8 | data[i];
    }
    return value;
}

/// These compile to one load or store, and a swap.
template <class Word>
Word load_big_endian(const std::uint8_t* data) {
    Word value = 0;
    std::memcpy(&value, data, sizeof value);
    return boost::endian::big_to_native(value);
}

template <class Word>
void store_big_endian(std::uint8_t* data, Word value) {
    value = boost::endian::native_to_big(value);
    std::memcpy(data, &value, sizeof value);
}

inline void append_big_endian(bytes& out, std::uint32_t value, std::size_t count) {
    while (count-- > 0) {
        out.push_back(static_cast<std::uint8_t>(value >> (8 * count)));
    }
}

inline std::uint32_t little_endian(const std::uint8_t* data, std::size_t count) {
    std::uint32_t value = 0;
    while (count-- > 0) {
        value = value << 8 | data[count];
    }
    return value;
}

inline void append_little_endian(bytes& out, std::uint32_t value) {
    for (unsigned shift = 0; shift < 32; shift += 8) {
        out.push_back(static_cast<std::uint8_t>(value >> shift));
    }
}

}  // namespace platter::detail
