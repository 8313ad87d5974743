#pragma once

#include <platter/base/detail/byte_source.h>

#include <exception>

namespace platter::capture::detail {

using namespace platter::detail;

/// Lets the start of a source be seen before it is read, even from a pipe.
class peeked_source : public byte_source {
public:
    explicit peeked_source(std::unique_ptr<byte_source> source);

    /// Its first few hundred bytes, or all that it has.
    std::string_view start() const { return std::string_view(start_).substr(at_); }
    void skip(std::size_t count) { at_ += count; }

    std::size_t read(char* into, std::size_t most) override;

private:
    std::unique_ptr<byte_source> source_;
    std::string start_;
    std::size_t at_ = 0;
    /// Kept until the reader gets that far.
    std::exception_ptr failure_;
};

/// The same text in UTF-8 with no byte-order mark. The encoding is told as by read_text().
std::unique_ptr<peeked_source> as_utf8(std::unique_ptr<peeked_source> source);

}  // namespace platter::capture::detail
