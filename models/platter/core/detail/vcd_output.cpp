#include <platter/base/detail/system_message.h>
#include <platter/base/detail/text.h>
#include <platter/core/detail/vcd_fst.h>
#include <platter/core/detail/vcd_output.h>

#include <fmt/core.h>
#include <systemc>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <fcntl.h>
#include <unistd.h>
#include <utility>
#include <zlib.h>

namespace platter::detail {
namespace {

/// Returns 0 or the error. The signals of a failed write would end the program that we are in.
int write_without_signals(int descriptor, const char* data, std::size_t count) {
    sigset_t fatal;
    sigemptyset(&fatal);
    sigaddset(&fatal, SIGPIPE);
    sigaddset(&fatal, SIGXFSZ);
    sigset_t before;
    pthread_sigmask(SIG_BLOCK, &fatal, &before);
    int error = 0;
    for (std::size_t done = 0; done < count && error == 0;) {
        const ssize_t written = TEMP_FAILURE_RETRY(::write(descriptor, data + done, count - done));
        error = written < 0 ? errno : 0;
        done += std::max<ssize_t>(written, 0);
    }
    if (const timespec at_once{}; error == EPIPE || error == EFBIG) {
        sigtimedwait(&fatal, nullptr, &at_once);
    }
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    return error;
}

bool has_extension(const path& file, std::string_view extension) {
    return lower_case(file.extension().string()) == extension;
}

}  // namespace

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
      buffer_(block_bytes + room),
      end_(buffer_.data()) {
    if (has_extension(file, ".fst")) {
        fst_ = std::make_unique<fst_conversion>(file);
        descriptor_ = fst_->input();
        return;
    }
    if (has_extension(file, ".gz") && has_extension(file.stem(), ".fst")) {
        fail_file(file, "an FST is compressed already; end the name in .fst or in .vcd.gz");
    }
    if (gzip || has_extension(file, ".gz")) {
        deflater_ = std::make_unique<deflater>();
    }
    descriptor_ = ::open(file.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor_ < 0) {
        fail_file(file, "cannot write: " + system_message());
    }
}

vcd_output::~vcd_output() {
    abandon();
}

void vcd_output::append(std::string_view text) {
    while (!text.empty()) {
        const std::size_t count = text.copy(end_, room);
        text.remove_prefix(count);
        grow_to(end_ + count);
    }
}

void vcd_output::drain(bool last) {
    const std::size_t count = std::exchange(end_, buffer_.data()) - buffer_.data();
    if (!is_open() || error_ != 0) {
        return;
    }
    if (deflater_) {
        deflater_->pack(buffer_.data(), count, last, *this);
    } else {
        put(buffer_.data(), count);
    }
}

void vcd_output::put(const char* data, std::size_t count) {
    if (error_ != 0) {
        return;
    }
    error_ = write_without_signals(descriptor_, data, count);
    // The images and the reports are still to be written, and may need the same disk.
    emptied_ = (error_ == ENOSPC || error_ == EDQUOT) && ::ftruncate(descriptor_, 0) == 0;
    if (!fst_ && std::exchange(written_, written_ + count) <= warn_after_bytes_ &&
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
    const int descriptor = std::exchange(descriptor_, -1);
    if (const std::unique_ptr<fst_conversion> fst = std::move(fst_)) {
        fst->finish(error_ == 0);
        return;
    }
    if (::close(descriptor) != 0 && error_ == 0) {
        error_ = errno;
    }
    if (error_ != 0) {
        fail_file(file_, fmt::format("the waveform {}: {}",
                                     emptied_ ? "was emptied, to leave room for other files"
                                              : "is cut short",
                                     system_message(error_)));
    }
}

void vcd_output::abandon() {
    if (is_open() && !fst_) {
        ::close(descriptor_);
    }
    descriptor_ = -1;
    fst_.reset();
}

}  // namespace platter::detail
