#include <platter/base/detail/files.h>
#include <platter/base/detail/save_lock.h>

#include <boost/crc.hpp>

#include <fcntl.h>
#include <unistd.h>

namespace platter::detail {

// A folder takes only shared locks. So each run sets one, on a byte that stands for the file's
// name, and then asks whether anyone else has.
save_lock::save_lock(const std::filesystem::path& file) {
    const path whole = resolved(file);
    const std::string name = whole.filename();
    boost::crc_32_type hash;
    hash.process_bytes(name.data(), name.size());
    folder_ = descriptor(whole.parent_path(), O_RDONLY | O_DIRECTORY);
    const auto ask = [&](int command, short type) {
        struct flock byte {};
        byte.l_type = type;
        byte.l_start = hash.checksum();
        byte.l_len = 1;
        return ::fcntl(folder_.fd(), command, &byte) == 0 ? byte.l_type : short{F_UNLCK};
    };
    // Two that start together see each other, so both step back for a time of their own.
    constexpr int most_tries = 5;
    for (int attempt = 0; attempt < most_tries; ++attempt) {
        ask(F_OFD_SETLK, F_RDLCK);
        if (ask(F_OFD_GETLK, F_WRLCK) == F_UNLCK) {
            return;
        }
        ask(F_OFD_SETLK, F_UNLCK);
        ::usleep(1000 * (1 + ::getpid() % 13));
    }
    fail_file(file, "another run is going to save this image; wait for it, or name another file");
}

}  // namespace platter::detail
