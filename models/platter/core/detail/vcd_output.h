#pragma once

#include <platter/base/detail/files.h>

#include <fstream>
#include <memory>

namespace platter::detail {

/// The bytes of a VCD on their way to the disk, plain or gzipped.
class vcd_output {
public:
    /// What may be written at end() between two calls of grow_to().
    static constexpr std::size_t room = 4096;

    /// Throws input_error.
    vcd_output(const path& file, bool gzip, std::uint64_t warn_after_bytes);
    vcd_output(const vcd_output&) = delete;
    vcd_output& operator=(const vcd_output&) = delete;
    ~vcd_output();

    const path& name() const { return file_; }
    bool is_open() const { return out_.is_open(); }

    char* end() const { return end_; }
    void grow_to(char* end) {
        end_ = end;
        if (end_ >= buffer_.data() + block_bytes) {
            drain(false);
        }
    }
    void append(std::string_view text);

    /// Throws input_error if anything could not be written.
    void close();

private:
    static constexpr std::size_t block_bytes = 128 << 10;
    class deflater;

    void drain(bool last);
    void put(const char* data, std::size_t count);

    path file_;
    std::uint64_t warn_after_bytes_;
    std::ofstream out_;
    std::unique_ptr<deflater> deflater_;
    std::vector<char> buffer_;
    char* end_;
    std::uint64_t written_ = 0;
    int error_ = 0;
};

}  // namespace platter::detail
