#include <platter/base/detail/byte_order.h>
#include <platter/base/detail/text.h>
#include <platter/base/error.h>
#include <platter/media/detail/image_content.h>
#include <platter/media/detail/image_reader.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail {
namespace {

constexpr std::size_t largest_track_image = std::size_t{2} << 30;
constexpr std::uint32_t newest_major_version = 2;
constexpr std::uint32_t first_version_with_note = 0x020000;
constexpr std::uint32_t first_version_with_start = 0x020200;
constexpr std::size_t first_track_field = 12;

}  // namespace

image_reader::image_reader(const path& file, char kind_byte) : file_(file) {
    const image_content content(file, largest_track_image);
    if (content.size() > largest_track_image) {
        fail(largest_track_image,
             fmt::format("the file goes on to {} bytes, past the limit of 2 GiB", content.size()));
    }
    data_ = content.read_all();
    skip(track_image_magic.size(), "the signature");
    if (std::string_view(reinterpret_cast<const char*>(at(0)), offset_) != track_image_magic) {
        fail(0, "this is not a track image: it does not start with ee 4d 46 4d 0d 0a 1a 00");
    }
    version_ = word("the version");
    if (version_ >> 24 != static_cast<std::uint32_t>(kind_byte)) {
        fail(8, fmt::format("version {:08x} is of another kind than {}", version_,
                            kind_byte == emu_kind_byte ? ".emu" : ".tran"));
    }
    if (const std::uint32_t major = version_ >> 16 & 0xff; major > newest_major_version) {
        fail(8, fmt::format("major version {} is newer than {}, the newest known", major,
                            newest_major_version));
    }
    first_track_ = word("the offset of the first track");
}

void image_reader::skip(std::size_t count, std::string_view what) {
    if (count > data_.size() - offset_) {
        fail(offset_, fmt::format("{} needs {} bytes, but the file ends at offset {}", what, count,
                                  data_.size()));
    }
    offset_ += count;
}

std::uint32_t image_reader::word(std::string_view what) {
    skip(4, what);
    return little_endian(at(offset_ - 4), 4);
}

std::uint32_t image_reader::word(std::string_view what, std::uint32_t min, std::uint32_t max) {
    const std::uint32_t value = word(what);
    if (value < min || value > max) {
        fail(offset_ - 4, fmt::format("{} is {}, but must be {}", what, value,
                                      min == max ? std::to_string(min)
                                                 : fmt::format("from {} to {}", min, max)));
    }
    return value;
}

media::geometry image_reader::read_geometry() {
    media::geometry size;
    size.cylinders = word("the number of cylinders", 1, most_cylinders);
    size.heads = word("the number of heads", 1, most_heads);
    return size;
}

std::string image_reader::text(std::string_view what) {
    const std::uint32_t length = word(fmt::format("the length of {}", what), 0, 1 << 20);
    skip(length, what);
    return {at(offset_ - length), std::find(at(offset_ - length), at(offset_), 0)};
}

void image_reader::read_labels(emu_header& header) {
    const bool has_note = (version_ & 0xffffff) >= first_version_with_note;
    if (has_note || version_ >> 24 == tran_kind_byte) {
        header.command_line = text("the command line");
    }
    if (has_note) {
        header.note = text("the note");
    }
    if ((version_ & 0xffffff) >= first_version_with_start) {
        header.start = word("the time from index to the first cell", 0, 100'000'000);
    }
}

void image_reader::seek_first_track() {
    if (first_track_ < offset_ || first_track_ > data_.size()) {
        fail(first_track_field,
             fmt::format("the first track is said to be at {}, but the header ends at {} and the "
                         "file at {}",
                         first_track_, offset_, data_.size()));
    }
    offset_ = first_track_;
}

void image_reader::require_end() const {
    if (offset_ != data_.size()) {
        fail(offset_, fmt::format("{} bytes follow the end marker", data_.size() - offset_));
    }
}

std::string image_reader::describe(std::size_t offset, std::string_view cause) const {
    return fmt::format("{}: offset {}: {}", printable(file_.string()), offset, cause);
}

void image_reader::fail(std::size_t offset, std::string_view cause) const {
    throw input_error(describe(offset, cause));
}

}  // namespace platter::detail
