#include <platter/base/detail/gzip_writer.h>

#include <memory>
#include <zlib.h>

namespace platter::detail {

void write_gzipped_in_parts(const path& file,
                            const std::function<void(const byte_sink&)>& produce) {
    constexpr int window_with_gzip_header = 15 + 16;
    constexpr int usual_memory_level = 8;
    z_stream stream{};
    if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, window_with_gzip_header, usual_memory_level,
                     Z_DEFAULT_STRATEGY) != Z_OK) {
        fail_file(file, "cannot write: there is no memory to compress it");
    }
    const std::unique_ptr<z_stream, decltype(&deflateEnd)> cleanup(&stream, deflateEnd);
    write_file_in_parts(file, [&](const byte_sink& write) {
        bytes packed;
        const auto compress = [&](const bytes& part, int flush) {
            // zlib only reads its input.
            stream.next_in = const_cast<std::uint8_t*>(part.data());
            stream.avail_in = static_cast<uInt>(part.size());
            do {
                packed.resize(1 << 16);
                stream.next_out = packed.data();
                stream.avail_out = static_cast<uInt>(packed.size());
                deflate(&stream, flush);
                packed.resize(packed.size() - stream.avail_out);
                write(packed);
            } while (stream.avail_out == 0);
        };
        produce([&](const bytes& part) { compress(part, Z_NO_FLUSH); });
        compress({}, Z_FINISH);
    });
}

}  // namespace platter::detail
