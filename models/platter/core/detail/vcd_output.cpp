#include <platter/base/detail/text.h>
#include <platter/core/detail/vcd_output.h>

#include <fmt/core.h>
#include <systemc>

#include <algorithm>
#include <cerrno>
#include <utility>
#include <zlib.h>

namespace platter::detail {

class vcd_output::deflater {
public:
    deflater() {
        constexpr int with_gzip_header = MAX_WBITS + 16;
        if (deflateInit2(&stream_, Z_BEST_SPEED, Z_DEFLATED, with_gzip_header, 8,
                         Z_DEFAULT_STRATEGY) != Z_OK) {
            throw std::bad_alloc();
        }
    }
    deflater(const deflater&) = delete;
    deflater& operator=(const deflater&) = delete;
    ~deflater() { deflateEnd(&stream_); }

    void pack(char* data, std::size_t count, bool last, vcd_output& output) {
        stream_.next_in = reinterpret_cast<Bytef*>(data);
        stream_.avail_in = static_cast<uInt>(count);
        do {
            stream_.next_out = reinterpret_cast<Bytef*>(packed_.data());
            stream_.avail_out = static_cast<uInt>(packed_.size());
            deflate(&stream_, last ? Z_FINISH : Z_NO_FLUSH);
            output.put(packed_.data(), packed_.size() - stream_.avail_out);
        } while (stream_.avail_out == 0);
    }

private:
    z_stream stream_{};
    std::vector<char> packed_ = std::vector<char>(block_bytes);
};

vcd_output::vcd_output(const path& file, bool gzip, std::uint64_t warn_after_bytes)
    : file_(file),
      warn_after_bytes_(warn_after_bytes),
      deflater_(gzip ? std::make_unique<deflater>() : nullptr),
      buffer_(block_bytes + room),
      end_(buffer_.data()) {
    out_.open(file, std::ios::binary);
    if (!out_) {
        fail_file(file, "cannot write: " + std::generic_category().message(errno));
    }
}

vcd_output::~vcd_output() = default;

void vcd_output::append(std::string_view text) {
    while (!text.empty()) {
        const std::size_t count = text.copy(end_, room);
        text.remove_prefix(count);
        grow_to(end_ + count);
    }
}

void vcd_output::drain(bool last) {
    const std::size_t count = std::exchange(end_, buffer_.data()) - buffer_.data();
    if (!out_.is_open() || error_ != 0) {
        return;
    }
    if (deflater_) {
        deflater_->pack(buffer_.data(), count, last, *this);
    } else {
        put(buffer_.data(), count);
    }
}

void vcd_output::put(const char* data, std::size_t count) {
    if (error_ == 0 && !out_.write(data, static_cast<std::streamsize>(count)).flush()) {
        error_ = errno;
    }
    if (std::exchange(written_, written_ + count) <= warn_after_bytes_ &&
        written_ > warn_after_bytes_) {
        SC_REPORT_WARNING("platter/vcd",
                          fmt::format("{} has grown past {} bytes; a time window, fewer signal "
                                      "groups or gzip would make it smaller",
                                      printable(file_.string()), warn_after_bytes_)
                              .c_str());
    }
}

void vcd_output::close() {
    drain(true);
    out_.close();
    if (error_ != 0) {
        fail_file(file_, "the waveform is cut short: " + std::generic_category().message(error_));
    }
}

}  // namespace platter::detail
