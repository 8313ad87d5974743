#include <platter/base/detail/byte_order.h>
#include <platter/media/detail/image_files.h>
#include <platter/media/detail/image_reader.h>
#include <platter/media/detail/raw_file.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

constexpr std::uint32_t emu_version = 0x02020200;
constexpr std::uint32_t emu_track_marker = 0x12345678;

class emu_image : public track_source {
public:
    explicit emu_image(const path& file) : in_(file, emu_kind_byte) {
        header_.track_bytes = in_.word("the size of a track", 4, longest_emu_track);
        if (header_.track_bytes % 4 != 0) {
            in_.fail(in_.offset() - 4, "the size of a track is not a multiple of 4");
        }
        in_.word("the size of a track header", track_header_bytes, track_header_bytes);
        size_ = in_.read_geometry();
        header_.cell_rate = in_.word("the cell rate", 1'000'000, 50'000'000);
        in_.read_labels(header_);
        in_.seek_first_track();
        first_track_ = in_.offset();
        for (std::size_t index = 0; index < track_count(); ++index) {
            const auto [cylinder, head] = address_of(index);
            const std::string what = fmt::format("cylinder {}, head {}", cylinder, head);
            require_record(cylinder, head, what);
            in_.skip(header_.track_bytes, what);
        }
        if (in_.remaining() < track_header_bytes) {
            warnings_.push_back(in_.describe(
                in_.offset(), "the file has no end marker, but all its tracks are whole"));
            return;
        }
        require_record(end_of_tracks, end_of_tracks, "the end marker");
        in_.require_end();
    }

    cells cells_of(const media::track_address& address) const override {
        const std::size_t record = track_header_bytes + header_.track_bytes;
        const std::uint8_t* data =
            in_.at(first_track_ + index_of(address) * record + track_header_bytes);
        cells code;
        code.reserve(std::size_t{header_.track_bytes} * 8);
        for (std::size_t at = 0; at < header_.track_bytes; at += 4) {
            code.append(little_endian(data + at, 4), 32);
        }
        return code;
    }

private:
    void require_record(std::uint32_t cylinder, std::uint32_t head, const std::string& what) {
        const std::size_t start = in_.offset();
        if (in_.word(what) != emu_track_marker) {
            in_.fail(start, fmt::format("expected {}, but found no marker 12345678", what));
        }
        const auto found_cylinder = static_cast<std::int32_t>(in_.word(what));
        const auto found_head = static_cast<std::int32_t>(in_.word(what));
        if (found_cylinder != static_cast<std::int32_t>(cylinder) ||
            found_head != static_cast<std::int32_t>(head)) {
            in_.fail(start, fmt::format("expected {}, but found cylinder {}, head {}", what,
                                        found_cylinder, found_head));
        }
    }

    image_reader in_;
    std::size_t first_track_ = 0;
};

void append_words(bytes& out, std::initializer_list<std::size_t> words) {
    for (const std::size_t word : words) {
        append_little_endian(out, static_cast<std::uint32_t>(word));
    }
}

void append_label(bytes& out, const std::string& text) {
    append_words(out, {text.size() + 1});
    out.insert(out.end(), text.c_str(), text.c_str() + text.size() + 1);
}

}  // namespace

std::unique_ptr<track_source> open_emu(const path& file) {
    return std::make_unique<emu_image>(file);
}

void save_emu(const track_source& tracks, const path& file, const emu_header& header) {
    const std::uint32_t track_bytes = header.track_bytes;
    constexpr std::size_t fixed_header_bytes = 50;
    const std::size_t first_track =
        fixed_header_bytes + header.command_line.size() + header.note.size();
    bytes out(track_image_magic.begin(), track_image_magic.end());
    append_words(out, {emu_version, first_track, track_bytes, track_header_bytes,
                       tracks.size().cylinders, tracks.size().heads, header.cell_rate});
    append_label(out, header.command_line);
    append_label(out, header.note);
    append_words(out, {static_cast<std::size_t>(header.start)});
    write_image(file, [&](const byte_sink& write) {
        for (std::size_t index = 0; index < tracks.track_count(); ++index) {
            const media::track_address address = tracks.address_of(index);
            append_words(out, {emu_track_marker, address.cylinder, address.head});
            const cells code = tracks.cells_of(address);
            for (std::size_t cell = 0; cell < std::size_t{track_bytes} * 8; cell += 32) {
                append_little_endian(out, static_cast<std::uint32_t>(code.window(cell) >> 32));
            }
            write(out);
            out.clear();
        }
        append_words(out, {emu_track_marker, end_of_tracks, end_of_tracks});
        write(out);
    });
}

}  // namespace platter::detail
