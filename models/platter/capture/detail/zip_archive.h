#pragma once

#include <platter/base/detail/byte_source.h>

#include <fstream>
#include <map>

namespace platter::capture::detail {

using namespace platter::detail;

/// The members of a zip, found from their own headers. libzip and minizip need the directory at
/// the end, which a file that was cut short has lost.
class zip_archive {
public:
    static constexpr std::size_t most_members = 1'000'000;

    struct member {
        std::uint64_t start = 0;
        std::uint64_t packed_size = 0;
        std::uint32_t crc = 0;
        std::uint16_t method = 0;
        bool has_crc = true;
    };

    /// Throws input_error.
    explicit zip_archive(const path& file);

    const path& file() const { return file_; }
    /// Folders are left out.
    const std::map<std::string, member>& members() const { return members_; }
    bool has(const std::string& name) const { return members_.count(name) != 0; }
    /// It ends before its directory.
    bool is_cut() const { return cut_; }

    /// Any number may be open at once, and may outlive the archive.
    std::unique_ptr<byte_source> open(const std::string& name) const;
    /// A member of up to 1 MiB.
    std::string text_of(const std::string& name) const;

private:
    /// Returns where the next header is.
    std::uint64_t add_member(std::uint64_t at, const bytes& header);
    std::uint64_t find_end(member& entry, bool zip64);
    bytes bytes_at(std::uint64_t at, std::size_t count);

    path file_;
    std::uint64_t size_;
    std::shared_ptr<std::ifstream> in_;
    std::map<std::string, member> members_;
    bool cut_ = false;
};

}  // namespace platter::capture::detail
