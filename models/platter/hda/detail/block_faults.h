#pragma once

#include <cstddef>
#include <cstdint>

/// What the medium faults of every drive have in common.
namespace platter::detail {

/// Throws input_error unless the block is on the drive, and the burst within its data and check.
void require_block_burst(std::uint32_t lba, std::size_t blocks, unsigned first_bit, unsigned bits,
                         std::size_t field_bits);

/// Reports a "platter/fault" warning.
void warn_of_missing_block(std::uint32_t lba);

}  // namespace platter::detail
