#include <platter/base/detail/byte_source.h>
#include <platter/base/detail/child_process.h>
#include <platter/base/detail/system_message.h>
#include <platter/base/error.h>

#include <fmt/core.h>

#include <unistd.h>
#include <utility>
#include <zlib.h>

namespace platter::detail {
namespace {

/// zlib passes on whatever is not gzipped.
class zlib_source : public byte_source {
public:
    explicit zlib_source(gzFile file) : file_(file, gzclose) { gzbuffer(file, 1 << 16); }

    std::size_t read(char* into, std::size_t most) override {
        const int count = gzread(file_.get(), into, static_cast<unsigned>(most));
        if (count > 0) {
            return count;
        }
        int code = Z_OK;
        gzerror(file_.get(), &code);
        if (code == Z_ERRNO) {
            throw input_error("cannot read: " + system_message());
        }
        if (code == Z_BUF_ERROR) {
            throw cut_short_error("the gzipped data is cut short");
        }
        if (code != Z_OK) {
            throw input_error("the gzipped data is damaged");
        }
        return 0;
    }

private:
    std::unique_ptr<gzFile_s, decltype(&gzclose)> file_;
};

/// The standard output of another program.
class converter : public byte_source {
public:
    converter(const path& file, std::vector<std::string> command, std::string_view package,
              std::string_view when_cut)
        : child_(file, std::move(command), package, child_process::pipe_end::its_output),
          when_cut_(when_cut) {}

    std::size_t read(char* into, std::size_t most) override {
        const ssize_t count =
            child_.pipe() < 0 ? 0 : TEMP_FAILURE_RETRY(::read(child_.pipe(), into, most));
        if (count > 0) {
            spoke_ = true;
            return count;
        }
        if (child_.finish() && count == 0 && spoke_) {
            return 0;
        }
        const std::string complaint = child_.complaint();
        if (!when_cut_.empty() && complaint.find(when_cut_) != std::string::npos) {
            throw cut_short_error("the compressed data is cut short");
        }
        throw input_error(fmt::format("{} could not convert it{}", child_.program(), complaint));
    }

private:
    child_process child_;
    std::string when_cut_;
    bool spoke_ = false;
};

}  // namespace

std::unique_ptr<byte_source> open_plain_or_gzipped(const path& file) {
    gzFile opened = gzopen(file.c_str(), "rbe");
    if (opened == nullptr) {
        fail_file(file, "cannot read: " + system_message());
    }
    return std::make_unique<zlib_source>(opened);
}

std::unique_ptr<byte_source> open_converter(const path& file, std::vector<std::string> command,
                                            std::string_view package, std::string_view when_cut) {
    return std::make_unique<converter>(file, std::move(command), package, when_cut);
}

}  // namespace platter::detail
