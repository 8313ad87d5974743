// The wall time of `platter image convert` for a whole ST412 of random data, each way.
#include "support/files.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>

int main() {
    const platter::test::scratch_folder folder;
    folder.write("in.img", platter::test::random_bytes(306 * 4 * 17 * 512));
    for (const std::string files : {"in.img disk.emu --drive st412", "disk.emu out.img"}) {
        std::array<double, 5> seconds{};
        for (double& taken : seconds) {
            const auto began = std::chrono::steady_clock::now();
            folder.run("platter image convert " + files);
            taken = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
        }
        std::sort(seconds.begin(), seconds.end());
        fmt::print("{:<32}{:.2f} s, the median of five\n", files, seconds[2]);
    }
    return folder.data("in.img") == folder.data("out.img") ? 0 : 1;
}
