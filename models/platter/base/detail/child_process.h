#pragma once

#include <platter/base/detail/files.h>

#include <cstdio>
#include <memory>
#include <sys/types.h>
#include <vector>

namespace platter::detail {

/// Another program, run with no shell, with a pipe to it or from it. It does not outlive this.
class child_process {
public:
    enum class pipe_end : std::uint8_t { its_input, its_output };

    /// Throws input_error about `file`, which names the Debian `package`.
    child_process(const path& file, std::vector<std::string> command, std::string_view package,
                  pipe_end end);
    child_process(const child_process&) = delete;
    child_process& operator=(const child_process&) = delete;
    ~child_process();

    const std::string& program() const { return program_; }
    int pipe() const { return pipe_; }

    /// Closes the pipe and waits. Returns whether the program succeeded.
    bool finish();

    /// ": " and the first line of its standard error, if it has one.
    std::string complaint() const;

private:
    int spawn(std::vector<std::string>& command, int its_end, pipe_end end);

    std::string program_;
    std::unique_ptr<std::FILE, decltype(&std::fclose)> complaints_{std::tmpfile(), std::fclose};
    pid_t child_ = 0;
    int pipe_ = -1;
    int status_ = 0;
};

}  // namespace platter::detail
