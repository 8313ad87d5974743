#pragma once

#include <platter/base/bytes.h>

/// The (1,7) run-length code: three channel bits for every two data bits, top bit first.
namespace platter::detail {

std::vector<bool> encode_rll17(const bytes& data);

/// Takes any bits, legal or not, as a drive's decoder must. Twelve make a byte.
bytes decode_rll17(const std::vector<bool>& channel);

}  // namespace platter::detail
