#include <platter/base/detail/temporary_file.h>

#include <fmt/core.h>

#include <cstdlib>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace platter::detail {
namespace {

constexpr std::string_view staged_prefix = ".platter-";
constexpr std::string_view staged_suffix = ".tmp";

bool is_staged_name(const std::string& name) {
    const std::size_t end = name.find_first_not_of("0123456789-", staged_prefix.size());
    return name.rfind(staged_prefix, 0) == 0 && end != std::string::npos &&
           name.substr(end) == staged_suffix;
}

bool still_has_name(const descriptor& file, const std::filesystem::path& name) {
    struct stat opened {};
    struct stat named {};
    return ::fstat(file.fd(), &opened) == 0 && ::lstat(name.c_str(), &named) == 0 &&
           opened.st_ino == named.st_ino;
}

}  // namespace

staged_file::staged_file(const std::filesystem::path& folder) {
    // Hosts that share a folder may have the same thread ID.
    constexpr unsigned most_tries = 1000;
    for (unsigned attempt = 0; attempt < most_tries; ++attempt) {
        const std::filesystem::path name =
            folder / fmt::format("{}{}-{}{}", staged_prefix, ::gettid(), attempt, staged_suffix);
        descriptor made(name, O_WRONLY | O_CREAT | O_EXCL);
        if (!made.is_open() && errno != EEXIST) {
            return;
        }
        // Another program may be clearing it away in the moment before it is locked.
        if (made.is_open() &&
            (::flock(made.fd(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) &&
            still_has_name(made, name)) {
            name_ = name;
            content_ = std::move(made);
            return;
        }
    }
}

staged_file::~staged_file() {
    if (!name_.empty()) {
        ::unlink(name_.c_str());
    }
}

bool staged_file::rename_to(const std::filesystem::path& destination) {
    if (::rename(name_.c_str(), destination.c_str()) != 0) {
        return false;
    }
    name_.clear();
    return true;
}

void clear_stale_files(const std::filesystem::path& folder) {
    std::error_code error;
    for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
        if (!is_staged_name(entry->path().filename())) {
            continue;
        }
        const descriptor file(entry->path(), O_WRONLY | O_NOFOLLOW | O_NONBLOCK);
        if (file.is_open() && ::flock(file.fd(), LOCK_EX | LOCK_NB) == 0 &&
            still_has_name(file, entry->path())) {
            ::unlink(entry->path().c_str());
        }
    }
}

descriptor nameless_file() {
    std::error_code error;
    const std::filesystem::path folder = std::filesystem::temp_directory_path(error);
    std::string name = (error ? "/tmp" : folder) / "platter-XXXXXX";
    descriptor made(::mkstemp(name.data()));
    if (made.is_open()) {
        ::unlink(name.c_str());
    }
    return made;
}

}  // namespace platter::detail
