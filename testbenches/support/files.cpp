#include "support/files.h"

#include <algorithm>
#include <array>
#include <fstream>
#include <random>
#include <sstream>
#include <sys/wait.h>

namespace platter::test {

scratch_folder::scratch_folder() {
    std::string pattern = std::filesystem::temp_directory_path() / "platter-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) {
        throw std::runtime_error("cannot make " + pattern);
    }
    root_ = pattern;
}

scratch_folder::~scratch_folder() {
    std::error_code ignored;
    std::filesystem::remove_all(root_, ignored);
}

path scratch_folder::write(const path& name, std::string_view content) const {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name, std::ios::binary) << content;
    return root_ / name;
}

path scratch_folder::write(const path& name, const bytes& content) const {
    return write(name, std::string(content.begin(), content.end()));
}

std::string scratch_folder::text(const path& name) const {
    const std::ifstream file(root_ / name, std::ios::binary);
    if (!file) {
        throw std::runtime_error("cannot read " + name.string());
    }
    std::ostringstream content;
    content << file.rdbuf();
    return content.str();
}

bytes scratch_folder::data(const path& name) const {
    const std::string content = text(name);
    return {content.begin(), content.end()};
}

scratch_folder::outcome scratch_folder::run(const std::string& command) const {
    const path programs = std::filesystem::read_symlink("/proc/self/exe").parent_path();
    const std::string line = "exec 2>&1; PATH=" + shell_word(programs) +
                             ":$PATH:/usr/sbin:/sbin; cd " + shell_word(root_) + " || exit; " +
                             command;
    FILE* const pipe = popen(line.c_str(), "r");
    if (pipe == nullptr) {
        throw std::runtime_error("cannot run " + command);
    }
    outcome result;
    std::array<char, 4096> chunk{};
    while (const std::size_t count = fread(chunk.data(), 1, chunk.size(), pipe)) {
        result.output.append(chunk.data(), count);
    }
    const int status = pclose(pipe);
    result.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    // As the runner prints a kernel's warning, and as the kernel does.
    for (const char* sign : {"warning: SystemC: ", "\nWarning: (W"}) {
        if (const std::size_t at = result.output.find(sign); at != std::string::npos) {
            throw std::runtime_error(command +
                                     " made SystemC warn: " + result.output.substr(at, 300));
        }
    }
    return result;
}

path source_folder() {
    return PLATTER_SOURCE_DIR;
}

path shared_folder() {
    return source_folder().parent_path() / "shared";
}

std::string shell_word(const path& file) {
    std::string word = "'";
    for (const char letter : file.string()) {
        word += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
    }
    return word + "'";
}

bytes random_bytes(std::size_t count, unsigned seed) {
    std::mt19937 engine(seed);
    bytes data(count);
    std::generate(data.begin(), data.end(), [&] { return static_cast<std::uint8_t>(engine()); });
    return data;
}

}  // namespace platter::test
