#pragma once

#include <platter/base/detail/files.h>

#include <memory>

namespace platter::detail {

class fst_conversion;

/// The bytes of a VCD on their way to the disk: plain, gzipped or, by the file's name, as an FST.
/// A failure is kept until close().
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
    bool is_open() const { return descriptor_ >= 0; }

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
    /// Closes it unfinished. An FST is then not written at all.
    void abandon();

private:
    static constexpr std::size_t block_bytes = 128 << 10;
    class deflater;

    void drain(bool last);
    void put(const char* data, std::size_t count);

    path file_;
    std::uint64_t warn_after_bytes_;
    std::unique_ptr<fst_conversion> fst_;
    int descriptor_ = -1;
    std::unique_ptr<deflater> deflater_;
    std::vector<char> buffer_;
    char* end_;
    std::uint64_t written_ = 0;
    int error_ = 0;
    bool emptied_ = false;
};

}  // namespace platter::detail
