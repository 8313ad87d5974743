#include <platter/base/error.h>
#include <platter/media/detail/image_files.h>
#include <platter/media/detail/raw_file.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

class raw_image : public track_source {
public:
    raw_image(const media::geometry& size, const media::sector_layout& layout)
        : format_(load_track_format(layout.format, layout.sector_bytes)),
          order_(interleave_order(format_.sectors, layout.interleave)),
          zeros_(format_.data_field(bytes(format_.sector_bytes).data())) {
        size_ = checked(size);
        if (layout.interleave >= std::max(format_.sectors, 2U)) {
            throw input_error(fmt::format("interleave {} is too large: a track has {} sectors",
                                          layout.interleave, format_.sectors));
        }
        if (!format_.can_name({size.cylinders - 1, size.heads - 1})) {
            throw input_error(
                fmt::format("the IDs of the {} format cannot name {} cylinders and {} heads",
                            format_.name, size.cylinders, size.heads));
        }
    }

    std::size_t capacity() const { return track_count() * format_.sectors * format_.sector_bytes; }

    void fill(bytes data) { data_ = std::move(data); }

    cells cells_of(const media::track_address& address) const override {
        std::vector<sector_fields> fields;
        fields.reserve(order_.size());
        for (const unsigned sector : order_) {
            const std::size_t at =
                (index_of(address) * format_.sectors + sector) * format_.sector_bytes;
            fields.push_back(
                {format_.id_field({address, track_kind::good, format_.first_sector + sector}),
                 at < data_.size() ? format_.data_field(&data_[at]) : zeros_});
        }
        return format_.encode(fields, format_.gaps, header_.track_bytes / 2);
    }

private:
    track_format format_;
    std::vector<unsigned> order_;
    bytes zeros_;
    bytes data_;
};

}  // namespace

std::unique_ptr<track_source> zeroed_tracks(const media::geometry& size,
                                            const media::sector_layout& layout) {
    return std::make_unique<raw_image>(size, layout);
}

std::unique_ptr<track_source> open_raw_image(const path& file, const media::geometry& size,
                                             const media::sector_layout& layout) {
    auto image = std::make_unique<raw_image>(size, layout);
    image->fill(read_raw_image(file, image->capacity(), layout.sector_bytes));
    return image;
}

}  // namespace platter::detail
