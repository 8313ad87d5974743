#include <platter/base/detail/child_process.h>
#include <platter/base/detail/system_message.h>
#include <platter/base/detail/text.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utility>

namespace platter::detail {

child_process::child_process(const path& file, std::vector<std::string> command,
                             std::string_view package, pipe_end end)
    : program_(command.front()) {
    std::array<int, 2> ends{};
    if (!complaints_ || ::pipe2(ends.data(), O_CLOEXEC) != 0) {
        fail_file(file, fmt::format("cannot run {}: {}", program_, system_message()));
    }
    const std::size_t ours = end == pipe_end::its_input ? 1 : 0;
    const int error = spawn(command, ends[1 - ours], end);
    ::close(ends[1 - ours]);
    pipe_ = ends[ours];
    if (error != 0) {
        ::close(pipe_);
        fail_file(file, fmt::format("it needs {}, from the package {}: {}", program_, package,
                                    system_message(error)));
    }
}

child_process::~child_process() {
    if (child_ != 0) {
        ::kill(child_, SIGKILL);
    }
    finish();
}

bool child_process::finish() {
    if (child_ != 0) {
        ::close(std::exchange(pipe_, -1));
        TEMP_FAILURE_RETRY(::waitpid(child_, &status_, 0));
        child_ = 0;
    }
    return status_ == 0;
}

std::string child_process::complaint() const {
    std::string text(8192, '\0');
    std::rewind(complaints_.get());
    text.resize(std::fread(text.data(), 1, text.size(), complaints_.get()));
    text.erase(0, text.find_first_not_of('\n'));
    return text.empty() ? "" : ": " + printable(text.substr(0, text.find('\n')));
}

int child_process::spawn(std::vector<std::string>& command, int its_end, pipe_end end) {
    std::vector<char*> arguments(command.size() + 1);
    std::transform(command.begin(), command.end(), arguments.begin(),
                   [](std::string& word) { return word.data(); });
    // Its complaint may be searched, and goes into a message in English.
    std::string untranslated = "LANGUAGE=C";
    std::vector<char*> environment{untranslated.data()};
    for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
        environment.push_back(*entry);
    }
    environment.push_back(nullptr);

    const bool fed = end == pipe_end::its_input;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, its_end, fed ? STDIN_FILENO : STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(complaints_.get()), STDERR_FILENO);
    if (fed) {
        posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    }
    // If we ignore these, the child must not: it would outlive us, or hide a failed write.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t restored;
    sigemptyset(&restored);
    sigaddset(&restored, SIGPIPE);
    sigaddset(&restored, SIGXFSZ);
    posix_spawnattr_setsigdefault(&attributes, &restored);
    // In a group of its own, it is spared the Ctrl-C after which we still finish its input.
    posix_spawnattr_setflags(
        &attributes, fed ? POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP : POSIX_SPAWN_SETSIGDEF);
    const int error = posix_spawnp(&child_, arguments[0], &actions, &attributes, arguments.data(),
                                   environment.data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

}  // namespace platter::detail
