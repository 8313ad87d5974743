#include <platter/base/detail/byte_source.h>
#include <platter/base/detail/text.h>
#include <platter/base/error.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utility>
#include <zlib.h>

namespace platter::detail {
namespace {

std::string system_message(int number) {
    return std::generic_category().message(number);
}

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
            throw input_error("cannot read: " + system_message(errno));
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
    converter(const path& file, std::vector<std::string> words, std::string_view package)
        : program_(words.front()) {
        std::array<int, 2> ends{};
        if (!complaints_ || ::pipe2(ends.data(), O_CLOEXEC) != 0) {
            fail_file(file, fmt::format("cannot run {}: {}", program_, system_message(errno)));
        }
        const int error = spawn(words, ends[1]);
        ::close(ends[1]);
        output_ = ends[0];
        if (error != 0) {
            ::close(output_);
            fail_file(file, fmt::format("it needs {}, from the package {}: {}", program_, package,
                                        system_message(error)));
        }
    }

    converter(const converter&) = delete;
    converter& operator=(const converter&) = delete;

    ~converter() override {
        ::close(output_);
        if (child_ != 0) {
            ::kill(child_, SIGKILL);
            ::waitpid(child_, nullptr, 0);
        }
    }

    std::size_t read(char* into, std::size_t most) override {
        const ssize_t count = TEMP_FAILURE_RETRY(::read(output_, into, most));
        if (count > 0) {
            spoke_ = true;
            return count;
        }
        int status = 0;
        if (child_ != 0) {
            ::waitpid(std::exchange(child_, 0), &status, 0);
        }
        if (count < 0 || status != 0 || !spoke_) {
            throw input_error(fmt::format("{} could not convert it{}", program_, complaint()));
        }
        return 0;
    }

private:
    int spawn(std::vector<std::string>& words, int output) {
        std::vector<char*> arguments(words.size() + 1);
        std::transform(words.begin(), words.end(), arguments.begin(),
                       [](std::string& word) { return word.data(); });
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
        posix_spawn_file_actions_adddup2(&actions, fileno(complaints_.get()), STDERR_FILENO);
        // If we ignore SIGPIPE, the child must not, or it would outlive us.
        posix_spawnattr_t attributes;
        posix_spawnattr_init(&attributes);
        sigset_t restored;
        sigemptyset(&restored);
        sigaddset(&restored, SIGPIPE);
        posix_spawnattr_setsigdefault(&attributes, &restored);
        posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
        const int error =
            posix_spawnp(&child_, arguments[0], &actions, &attributes, arguments.data(), environ);
        posix_spawnattr_destroy(&attributes);
        posix_spawn_file_actions_destroy(&actions);
        return error;
    }

    std::string complaint() const {
        std::string text(300, '\0');
        std::rewind(complaints_.get());
        text.resize(std::fread(text.data(), 1, text.size(), complaints_.get()));
        return text.empty() ? "" : ": " + printable(text.substr(0, text.find('\n')));
    }

    std::string program_;
    std::unique_ptr<std::FILE, decltype(&std::fclose)> complaints_{std::tmpfile(), std::fclose};
    pid_t child_ = 0;
    int output_ = -1;
    bool spoke_ = false;
};

}  // namespace

std::unique_ptr<byte_source> open_plain_or_gzipped(const path& file) {
    gzFile opened = gzopen(file.c_str(), "rbe");
    if (opened == nullptr) {
        fail_file(file, "cannot read: " + system_message(errno));
    }
    return std::make_unique<zlib_source>(opened);
}

std::unique_ptr<byte_source> open_converter(const path& file, std::vector<std::string> command,
                                            std::string_view package) {
    return std::make_unique<converter>(file, std::move(command), package);
}

}  // namespace platter::detail
