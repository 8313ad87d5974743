#include <platter/base/detail/byte_order.h>
#include <platter/base/detail/text.h>
#include <platter/capture/detail/zip_archive.h>

#include <fmt/core.h>

#include <array>
#include <optional>
#include <zlib.h>

namespace platter::capture::detail {
namespace {

// The marks that start the parts of a zip.
constexpr std::uint32_t member_mark = 0x04034b50;
constexpr std::uint32_t directory_mark = 0x02014b50;
constexpr std::uint32_t descriptor_mark = 0x08074b50;

constexpr std::size_t member_header_bytes = 30;
constexpr std::size_t longest_name = 1024;
constexpr std::uint16_t stored_method = 0;
constexpr std::uint16_t deflated_method = 8;

std::size_t read_at(std::ifstream& in, std::uint64_t at, void* into, std::size_t most) {
    in.clear();
    in.seekg(static_cast<std::streamoff>(at));
    in.read(static_cast<char*>(into), static_cast<std::streamsize>(most));
    return in.gcount();
}

class member_source : public byte_source {
public:
    member_source(std::shared_ptr<std::ifstream> in, const zip_archive::member& entry)
        : in_(std::move(in)), entry_(entry) {
        if (inflateInit2(&stream_, -MAX_WBITS) != Z_OK) {
            throw std::bad_alloc();
        }
    }
    member_source(const member_source&) = delete;
    member_source& operator=(const member_source&) = delete;
    ~member_source() override { inflateEnd(&stream_); }

    std::uint64_t packed_bytes_used() const { return taken_ - stream_.avail_in; }

    std::size_t read(char* into, std::size_t most) override {
        const std::size_t count =
            entry_.method == stored_method ? take(into, most) : unpack(into, most);
        crc_ = crc32_z(crc_, reinterpret_cast<const Bytef*>(into), count);
        if (count == 0 && !ended_ && taken_ < entry_.packed_size) {
            throw cut_short_error("the zip is cut short");
        }
        if (count == 0 && entry_.has_crc && crc_ != entry_.crc) {
            throw input_error("the zipped data is damaged");
        }
        return count;
    }

private:
    std::size_t take(void* into, std::size_t most) {
        const std::size_t count =
            read_at(*in_, entry_.start + taken_, into,
                    std::min<std::uint64_t>(most, entry_.packed_size - taken_));
        taken_ += count;
        return count;
    }

    std::size_t unpack(char* into, std::size_t most) {
        stream_.next_out = reinterpret_cast<Bytef*>(into);
        stream_.avail_out = static_cast<uInt>(most);
        for (int status = Z_OK; status == Z_OK && !ended_ && stream_.avail_out == most;) {
            if (stream_.avail_in == 0) {
                stream_.next_in = packed_.data();
                stream_.avail_in = static_cast<uInt>(take(packed_.data(), packed_.size()));
            }
            status = inflate(&stream_, Z_NO_FLUSH);
            ended_ = status == Z_STREAM_END;
            if (status < Z_OK && status != Z_BUF_ERROR) {
                throw input_error("the zipped data is damaged");
            }
        }
        return most - stream_.avail_out;
    }

    std::shared_ptr<std::ifstream> in_;
    zip_archive::member entry_;
    z_stream stream_{};
    std::array<Bytef, 1 << 14> packed_{};
    std::uint64_t taken_ = 0;
    uLong crc_ = 0;
    bool ended_ = false;
};

/// The packed size in the zip64 field, if there is one.
std::optional<std::uint64_t> zip64_size(const bytes& extra) {
    for (std::size_t at = 0; at + 20 <= extra.size(); at += 4 + little_endian(&extra[at + 2], 2)) {
        if (little_endian(&extra[at], 2) == 1) {
            return std::uint64_t{little_endian(&extra[at + 16], 4)} << 32 |
                   little_endian(&extra[at + 12], 4);
        }
    }
    return std::nullopt;
}

}  // namespace

zip_archive::zip_archive(const path& file)
    : file_(file),
      size_(readable_size(file)),
      in_(std::make_shared<std::ifstream>(file, std::ios::binary)) {
    for (std::uint64_t at = 0, count = 0; !cut_; ++count) {
        const bytes header = bytes_at(at, member_header_bytes);
        const std::uint32_t mark = little_endian(header.data(), 4);
        if (mark == directory_mark || cut_) {
            cut_ = mark != directory_mark;
            return;
        }
        if (mark != member_mark) {
            fail_file(file, fmt::format("offset {}: the zip is damaged", at));
        }
        if (count == most_members) {
            fail_file(file, "the zip has more members than the limit of 1,000,000");
        }
        at = add_member(at, header);
    }
}

/// Zeros stand for what is past the end, and the archive is then cut.
bytes zip_archive::bytes_at(std::uint64_t at, std::size_t count) {
    bytes found(count);
    cut_ = cut_ || read_at(*in_, at, found.data(), count) < count;
    return found;
}

std::uint64_t zip_archive::add_member(std::uint64_t at, const bytes& header) {
    const std::uint32_t flags = little_endian(&header[6], 2);
    const bytes name = bytes_at(at + header.size(), little_endian(&header[26], 2));
    const bytes extra = bytes_at(at + header.size() + name.size(), little_endian(&header[28], 2));
    if (cut_) {
        return size_;
    }
    member entry{at + header.size() + name.size() + extra.size(), little_endian(&header[18], 4),
                 little_endian(&header[14], 4),
                 static_cast<std::uint16_t>(little_endian(&header[8], 2))};
    const std::optional<std::uint64_t> large = zip64_size(extra);
    entry.packed_size = entry.packed_size == 0xffffffff ? large.value_or(0) : entry.packed_size;
    if ((flags & 1) != 0 || (entry.method != stored_method && entry.method != deflated_method)) {
        fail_file(file_, "the zip is encrypted, or packed by other means than deflate; unzip it");
    }
    const std::uint64_t next = (flags & 8) != 0 ? find_end(entry, large.has_value())
                                                : entry.start + std::min(entry.packed_size, size_);
    if (name.size() > longest_name) {
        fail_file(file_,
                  fmt::format("offset {}: a name is longer than the limit of 1,024 bytes", at));
    }
    if (!name.empty() && name.back() != '/') {
        members_[{name.begin(), name.end()}] = entry;
    }
    return next;
}

/// A zip that was written as a stream gives a member's size and check only after its data.
std::uint64_t zip_archive::find_end(member& entry, bool zip64) {
    if (entry.method == deflated_method) {
        entry.packed_size = size_;
        entry.has_crc = false;
        member_source source(in_, entry);
        try {
            for (std::array<char, 1 << 14> part{}; source.read(part.data(), part.size()) > 0;) {
            }
        } catch (const cut_short_error&) {
            return size_;
        } catch (const input_error& error) {
            fail_file(file_, fmt::format("offset {}: {}", entry.start, error.what()));
        }
        entry.packed_size = source.packed_bytes_used();
    }
    const std::uint64_t end = entry.start + std::min(entry.packed_size, size_);
    const bytes after = bytes_at(end, 8);
    const std::size_t marked = little_endian(after.data(), 4) == descriptor_mark ? 4 : 0;
    entry.crc = little_endian(&after[marked], 4);
    entry.has_crc = !cut_;
    return end + marked + (zip64 ? 20 : 12);
}

std::unique_ptr<byte_source> zip_archive::open(const std::string& name) const {
    return std::make_unique<member_source>(in_, members_.at(name));
}

std::string zip_archive::text_of(const std::string& name) const {
    const std::unique_ptr<byte_source> source = open(name);
    std::string text;
    try {
        std::array<char, 4096> part{};
        while (const std::size_t count = source->read(part.data(), part.size())) {
            if (text.append(part.data(), count).size() > 1 << 20) {
                throw input_error("it is larger than the limit of 1 MiB");
            }
        }
    } catch (const input_error& error) {
        fail_file(file_, fmt::format("{}: {}", printable(name), error.what()));
    }
    return text;
}

}  // namespace platter::capture::detail
