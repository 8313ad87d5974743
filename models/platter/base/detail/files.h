#pragma once

#include <platter/base/bytes.h>

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace platter::detail {

using std::filesystem::path;

/// Throws input_error as "<file>: <cause>".
[[noreturn]] void fail_file(const path& file, std::string_view cause);

/// The size of a regular file that can be read. Throws input_error for anything else.
std::uintmax_t readable_size(const path& file);

/// Throws input_error if the file cannot be read or is longer than `limit`.
bytes read_file(const path& file, std::size_t limit);

/// Like read_file, but takes a pipe too, and returns UTF-8 whatever the file's Unicode encoding.
std::string read_text(const path& file, std::size_t limit);

/// The one name of a file, through any links, whether or not it exists yet.
path resolved(const path& file);

/// Whether what is printed on this descriptor goes into the file, or into the same pipe.
bool receives(const path& file, int standard_stream);

/// Throws input_error if write_file could not create the file.
void require_writable(const path& file);

/// Replaces the file whole or not at all, even on a signal or a full disk. Throws input_error.
void write_file(const path& file, std::string_view content);
void write_file(const path& file, const bytes& content);

using byte_sink = std::function<void(const bytes&)>;

/// Like write_file, for content that `produce` hands over a part at a time. It may throw.
void write_file_in_parts(const path& file, const std::function<void(const byte_sink&)>& produce);

}  // namespace platter::detail
