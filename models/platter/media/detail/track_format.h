#pragma once

#include <platter/codec/detail/crc.h>
#include <platter/codec/detail/mfm.h>
#include <platter/media/geometry.h>

#include <string>
#include <vector>

namespace platter::detail {

/// The two flags of an ID field: "bad" in bit 1 and "alternate" in bit 0.
enum class track_kind : std::uint8_t { good, alternate, bad, replaced };

struct sector_id {
    /// On a replaced track this names the alternate, and on an alternate the replaced track.
    media::track_address track;
    track_kind kind = track_kind::good;
    unsigned sector = 0;
};

/// Some bits of one value of a sector_id, and where they stand in the ID field.
struct id_bits {
    enum class value : std::uint8_t { cylinder, head, sector, bad, alternate };
    value source = value::cylinder;
    unsigned from_bit = 0;
    unsigned count = 0;
    unsigned byte = 0;
    unsigned shift = 0;
};

/// In bytes. Those before and after a field are zeros, and the others are 4Eh.
struct track_gaps {
    unsigned after_index = 0;
    unsigned before_id = 0;
    unsigned after_id = 0;
    unsigned before_data = 0;
    unsigned after_data = 0;
    unsigned between_sectors = 0;
};

/// The two fields of a sector, each from its mark to its check. Empty data leaves a gap.
struct sector_fields {
    bytes id;
    bytes data;
};

/// A track format of configs/formats/, at one sector size.
struct track_format {
    std::string name;
    unsigned sector_bytes = 0;
    unsigned sectors = 0;
    unsigned first_sector = 0;
    bytes id_template;
    std::vector<id_bits> id_layout;
    crc id_check;
    bytes data_mark;
    crc data_check;
    unsigned correctable_bits = 0;
    track_gaps gaps;
    /// What Gesswein's mfm_util calls it, if that is known.
    std::string mfm_util_name;

    std::size_t id_length() const { return id_template.size() + id_check.check_bytes(); }
    std::size_t data_length() const {
        return data_mark.size() + sector_bytes + data_check.check_bytes();
    }
    /// From the zeros before an ID to the end of the zeros after its data.
    std::size_t sector_length() const {
        return gaps.before_id + id_length() + gaps.after_id + gaps.before_data + data_length() +
               gaps.after_data;
    }

    bytes id_field(const sector_id& id) const;
    /// Whether a field starts like an ID, whatever its check says.
    bool is_id(const bytes& field) const;
    sector_id parse_id(const bytes& field) const;
    /// Whether the ID field has the bits to name this track.
    bool can_name(const media::track_address& address) const;

    bytes data_field(const std::uint8_t* data) const;
    bool is_data(const bytes& field) const;
    /// The burst behind a syndrome, counted from the first byte after the data mark.
    std::optional<error_burst> locate_error(std::uint32_t syndrome, unsigned longest) const;

    /// A track of at least `length` bytes.
    cells encode(const std::vector<sector_fields>& fields, const track_gaps& spacing,
                 std::size_t length) const;
};

/// A format at each of its sector sizes. Throws input_error.
std::vector<track_format> load_track_formats(const std::string& name_or_path);
track_format load_track_format(const std::string& name_or_path, unsigned sector_bytes);

/// The sector, counted from 0, in each slot of a track (Shugart ES 030467-0 §7.4).
std::vector<unsigned> interleave_order(unsigned sectors, unsigned interleave);

}  // namespace platter::detail
