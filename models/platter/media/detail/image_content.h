#pragma once

#include <platter/base/detail/descriptor.h>
#include <platter/base/detail/files.h>
#include <platter/media/detail/containers.h>

namespace platter::detail {

/// What an image file holds: the file itself, or what a gzip file or a CHD unpacks to. It stays
/// open, and so outlives a save under its name.
class image_content {
public:
    /// Throws input_error for any other container, or one that unpacks to more than `capacity`.
    /// A file of just that size, as every raw image that was saved has, is sectors whatever they
    /// look like.
    image_content(const path& file, std::uint64_t capacity);

    std::uint64_t size() const { return size_; }
    const descriptor& data() const { return data_; }
    /// Throws input_error.
    bytes read_all() const;

private:
    path file_;
    descriptor data_;
    std::uint64_t size_ = 0;
};

std::optional<container> container_of(const path& file);

/// Throws input_error, with the command that converts it, for a container that cannot be read.
void refuse_unreadable_container(const path& file);

/// The first bytes of a file, through any gzip, with zeros for what cannot be read.
std::string start_of_image(const path& file, std::size_t count);

}  // namespace platter::detail
