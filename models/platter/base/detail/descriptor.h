#pragma once

#include <platter/base/bytes.h>

#include <filesystem>
#include <utility>

namespace platter::detail {

/// An open file. A function that returns false leaves the cause in errno.
class descriptor {
public:
    explicit descriptor(int fd = -1) : fd_(fd) {}
    descriptor(const std::filesystem::path& file, int flags);
    descriptor(descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
    descriptor& operator=(descriptor&& other) noexcept {
        std::swap(fd_, other.fd_);
        return *this;
    }
    ~descriptor();

    bool is_open() const { return fd_ >= 0; }
    int fd() const { return fd_; }

    /// Returns how many bytes it read, which is fewer only at the end or on an error.
    std::size_t read_at(std::uint64_t offset, std::uint8_t* data, std::size_t size) const;

    bool write(const std::uint8_t* data, std::size_t size) const;
    /// Leaves a hole for each page of zeros. A hole at the end counts only after end_here().
    bool write_sparse(const bytes& content) const;
    bool end_here() const;

private:
    int fd_;
};

}  // namespace platter::detail
