#include <platter/base/detail/descriptor.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fcntl.h>
#include <unistd.h>

namespace platter::detail {

descriptor::descriptor(const std::filesystem::path& file, int flags)
    : fd_(::open(file.c_str(), flags | O_CLOEXEC, 0666)) {}

descriptor::~descriptor() {
    if (is_open()) {
        ::close(fd_);
    }
}

std::size_t descriptor::read_at(std::uint64_t offset, std::uint8_t* data, std::size_t size) const {
    std::size_t done = 0;
    while (done < size) {
        const ssize_t count =
            ::pread(fd_, data + done, size - done, static_cast<off_t>(offset + done));
        if (count == 0 || (count < 0 && errno != EINTR)) {
            break;
        }
        done += std::max<ssize_t>(count, 0);
    }
    return done;
}

bool descriptor::write(const std::uint8_t* data, std::size_t size) const {
    for (std::size_t done = 0; done < size;) {
        const ssize_t count = ::write(fd_, data + done, size - done);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        done += std::max<ssize_t>(count, 0);
    }
    return true;
}

bool descriptor::write_sparse(const bytes& content) const {
    static constexpr std::array<std::uint8_t, 4096> zeros{};
    const auto is_hole = [&](std::size_t at) {
        return at + zeros.size() <= content.size() &&
               std::equal(zeros.begin(), zeros.end(), &content[at]);
    };
    for (std::size_t at = 0, end = 0; at < content.size(); at = end) {
        const bool hole = is_hole(at);
        do {
            end = std::min(end + zeros.size(), content.size());
        } while (end < content.size() && is_hole(end) == hole);
        if (hole ? ::lseek(fd_, static_cast<off_t>(end - at), SEEK_CUR) < 0
                 : !write(&content[at], end - at)) {
            return false;
        }
    }
    return true;
}

bool descriptor::end_here() const {
    return ::ftruncate(fd_, ::lseek(fd_, 0, SEEK_CUR)) == 0;
}

}  // namespace platter::detail
