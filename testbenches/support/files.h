#pragma once

#include <platter/base/bytes.h>

#include <filesystem>
#include <string>

/// Files and other programs, for tests.
namespace platter::test {

using std::filesystem::path;

/// A new folder that is removed with all that it holds.
class scratch_folder {
public:
    scratch_folder();
    scratch_folder(const scratch_folder&) = delete;
    scratch_folder& operator=(const scratch_folder&) = delete;
    ~scratch_folder();

    const path& root() const { return root_; }
    path operator/(const path& name) const { return root_ / name; }

    path write(const path& name, std::string_view content) const;
    path write(const path& name, const bytes& content) const;
    std::string text(const path& name) const;
    bytes data(const path& name) const;

    struct outcome {
        int status = 0;
        /// Standard output and standard error together.
        std::string output;
    };
    /// Runs a shell command in this folder, with the programs just built on its path.
    outcome run(const std::string& command) const;

private:
    path root_;
};

/// The top of the checkout.
path source_folder();

/// The folder of outside files beside the checkout. It may be absent.
path shared_folder();

/// One word for a shell.
std::string shell_word(const path& file);

/// The same bytes for the same seed.
bytes random_bytes(std::size_t count, unsigned seed = 1);

}  // namespace platter::test
