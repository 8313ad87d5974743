#include <platter/base/detail/files.h>
#include <platter/base/detail/system_message.h>
#include <platter/base/detail/temporary_file.h>
#include <platter/base/detail/text.h>
#include <platter/base/error.h>

#include <boost/locale/encoding_utf.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <fcntl.h>
#include <sys/stat.h>
#include <system_error>
#include <unistd.h>

namespace platter::detail {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_errno(const path& file, std::string_view action) {
    fail_file(file, fmt::format("cannot {}: {}", action, system_message()));
}

/// Defers the signals that end a program, so that none leaves a temporary file behind.
class deferred_signals {
public:
    deferred_signals() {
        sigset_t fatal;
        sigemptyset(&fatal);
        for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGXFSZ}) {
            sigaddset(&fatal, signal);
        }
        pthread_sigmask(SIG_BLOCK, &fatal, &before_);
    }
    deferred_signals(const deferred_signals&) = delete;
    deferred_signals& operator=(const deferred_signals&) = delete;
    ~deferred_signals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

private:
    sigset_t before_{};
};

[[noreturn]] void fail_too_long(const path& file, std::size_t limit) {
    fail_file(file, fmt::format("the file is larger than the limit of {} bytes", limit));
}

bytes read_stream(const path& file, std::size_t expected, std::size_t limit) {
    const descriptor in(file, O_RDONLY);
    if (!in.is_open()) {
        fail_errno(file, "read");
    }
    bytes data(expected + 1);
    std::size_t size = 0;
    for (;;) {
        const ssize_t count = ::read(in.fd(), data.data() + size, data.size() - size);
        if (count < 0 && errno == EINTR) {
            continue;
        }
        if (count < 0) {
            fail_errno(file, "read");
        }
        if (count == 0) {
            data.resize(size);
            return data;
        }
        size += count;
        if (size > limit) {
            fail_too_long(file, limit);
        }
        if (size == data.size()) {
            data.resize(std::min(size * 2, limit + 1));
        }
    }
}

template <class Unit>
std::string decode_units(const path& file, const bytes& data, bool big_end_first) {
    std::basic_string<Unit> units(data.size() / sizeof(Unit), 0);
    for (std::size_t i = 0; i < units.size() * sizeof(Unit); ++i) {
        const std::size_t place = i % sizeof(Unit);
        const std::size_t shift = 8 * (big_end_first ? sizeof(Unit) - 1 - place : place);
        units[i / sizeof(Unit)] |= static_cast<Unit>(std::uint32_t{data[i]} << shift);
    }
    const std::string cause = fmt::format("the text is not valid UTF-{}", 8 * sizeof(Unit));
    if (data.size() % sizeof(Unit) != 0) {
        fail_file(file, cause + ": it ends inside a character");
    }
    try {
        return boost::locale::conv::utf_to_utf<char>(units, boost::locale::conv::stop);
    } catch (const boost::locale::conv::conversion_error&) {
        fail_file(file, cause);
    }
}

/// Our text files start with an ASCII character, so its zero bytes tell the encoding as surely as
/// a byte-order mark does.
std::string to_utf8(const path& file, const bytes& data) {
    if (data.size() >= 4) {
        if (data[0] == 0 && data[1] == 0) {
            return decode_units<char32_t>(file, data, true);
        }
        if (data[2] == 0 && data[3] == 0) {
            return decode_units<char32_t>(file, data, false);
        }
        if (data[0] == 0 || (data[0] == 0xfe && data[1] == 0xff)) {
            return decode_units<char16_t>(file, data, true);
        }
        if (data[1] == 0 || (data[0] == 0xff && data[1] == 0xfe)) {
            return decode_units<char16_t>(file, data, false);
        }
    }
    return {data.begin(), data.end()};
}

/// A terminal, a pipe or a device, which is written in place and never replaced.
bool is_stream(const path& file) {
    std::error_code ignored;
    return fs::is_other(file, ignored);
}

/// Standard output or error, if that goes to this file: to replace it would lose what was printed.
descriptor standard_stream_to(const path& file) {
    for (const int standard : {STDOUT_FILENO, STDERR_FILENO}) {
        if (receives(file, standard)) {
            std::fflush(stdout);
            return descriptor(::fcntl(standard, F_DUPFD_CLOEXEC, 0));
        }
    }
    return descriptor();
}

}  // namespace

void fail_file(const path& file, std::string_view cause) {
    throw input_error(fmt::format("{}: {}", printable(file.string()), cause));
}

std::uintmax_t readable_size(const path& file) {
    struct stat status {};
    if (::stat(file.c_str(), &status) != 0 || ::access(file.c_str(), R_OK) != 0) {
        fail_errno(file, "read");
    }
    if (!S_ISREG(status.st_mode)) {
        fail_file(file, S_ISDIR(status.st_mode) ? "cannot read: it is a folder"
                                                : "cannot read: it is not a regular file");
    }
    return status.st_size;
}

bytes read_file(const path& file, std::size_t limit) {
    const std::uintmax_t size = readable_size(file);
    if (size > limit) {
        fail_too_long(file, limit);
    }
    return read_stream(file, size, limit);
}

std::string read_text(const path& file, std::size_t limit) {
    std::string text =
        to_utf8(file, is_stream(file) ? read_stream(file, 4096, limit) : read_file(file, limit));
    constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
    std::size_t start = 0;
    while (text.compare(start, byte_order_mark.size(), byte_order_mark) == 0) {
        start += byte_order_mark.size();
    }
    text.erase(0, start);
    return text;
}

path resolved(const path& file) {
    std::error_code error;
    path name = fs::absolute(file, error);
    // weakly_canonical stops at a link whose target is still to be written.
    for (int links = 0; links < 40 && fs::is_symlink(name, error); ++links) {
        name = name.parent_path() / fs::read_symlink(name, error);
    }
    const path canonical = fs::weakly_canonical(name, error);
    return error ? name : canonical;
}

bool receives(const path& file, int standard_stream) {
    struct stat named {};
    struct stat opened {};
    return ::stat(file.c_str(), &named) == 0 && !S_ISCHR(named.st_mode) &&
           ::fstat(standard_stream, &opened) == 0 && named.st_dev == opened.st_dev &&
           named.st_ino == opened.st_ino;
}

void require_writable(const path& file) {
    std::error_code ignored;
    if (fs::is_directory(file, ignored) || !file.has_filename()) {
        fail_file(file, "cannot write: it is a folder");
    }
    if (::access(file.c_str(), W_OK) != 0 && errno != ENOENT) {
        fail_errno(file, "write");
    }
    if (!is_stream(file) && ::access(resolved(file).parent_path().c_str(), W_OK | X_OK) != 0) {
        fail_errno(file, "write in its folder");
    }
}

void write_file_in_parts(const path& file, const std::function<void(const byte_sink&)>& produce) {
    require_writable(file);
    if (descriptor out = standard_stream_to(file); out.is_open() || is_stream(file)) {
        if (!out.is_open()) {
            out = descriptor(file, O_WRONLY);
        }
        produce([&](const bytes& part) {
            if (!out.is_open() || !out.write(part.data(), part.size())) {
                fail_errno(file, "write");
            }
        });
        return;
    }
    const deferred_signals deferred;
    const path target = resolved(file);
    const auto require = [&](bool succeeded) {
        if (!succeeded) {
            fail_file(file,
                      fmt::format("cannot write: {}; the file is as it was", system_message()));
        }
    };
    staged_file staged(target.parent_path());
    const descriptor& out = staged.content();
    require(out.is_open());
    if (struct stat old{}; ::stat(target.c_str(), &old) == 0) {
        ::fchmod(out.fd(), old.st_mode & 0777);
    }
    produce([&](const bytes& part) { require(out.write_sparse(part)); });
    require(out.end_here() && ::fsync(out.fd()) == 0 && staged.rename_to(target));
}

void write_file(const path& file, const bytes& content) {
    write_file_in_parts(file, [&](const byte_sink& write) { write(content); });
}

void write_file(const path& file, std::string_view content) {
    write_file(file, bytes(content.begin(), content.end()));
}

}  // namespace platter::detail
