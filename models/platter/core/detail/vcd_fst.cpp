#include <platter/base/detail/byte_order.h>
#include <platter/base/detail/system_message.h>
#include <platter/base/detail/text.h>
#include <platter/core/detail/vcd_fst.h>

#include <fmt/core.h>

#include <array>
#include <cstdlib>
#include <fstream>

namespace platter::detail {

// An FST is a chain of blocks: a type, and a length that counts itself. The names come last.
bool is_whole_fst(const path& file) {
    constexpr std::string_view types_with_names = "\x04\x06\x07\xfe";
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(file, error);
    std::ifstream in(file, std::ios::binary);
    bool named = false;
    for (std::uintmax_t at = 0; !error && at < size;) {
        std::array<std::uint8_t, 9> start{};
        in.seekg(static_cast<std::streamoff>(at));
        in.read(reinterpret_cast<char*>(start.data()), start.size());
        const auto length = load_big_endian<std::uint64_t>(&start[1]);
        if (!in || length < 8 || length >= size - at) {
            return false;
        }
        named =
            named || types_with_names.find(static_cast<char>(start[0])) != std::string_view::npos;
        at += 1 + length;
    }
    return named;
}

fst_conversion::workshop::workshop(const path& file) {
    require_writable(file);
    const char* const chosen = std::getenv("TMPDIR");
    const path parent = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
    std::string name = std::filesystem::absolute(parent / "platter-fst-XXXXXX");
    if (::mkdtemp(name.data()) == nullptr) {
        fail_file(file, fmt::format("cannot make a folder in {} for it: {}",
                                    printable(parent.string()), system_message()));
    }
    folder = name;
}

fst_conversion::workshop::~workshop() {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
}

fst_conversion::fst_conversion(const path& file)
    : file_(file),
      workshop_(file),
      converter_(file, {"vcd2fst", "-v", "-", "-f", workshop_.product()}, "gtkwave",
                 child_process::pipe_end::its_input) {}

void fst_conversion::finish(bool fed) {
    // vcd2fst gives status 0 even on a full disk.
    if (!converter_.finish() || !fed || !is_whole_fst(workshop_.product())) {
        fail_file(file_, fmt::format("vcd2fst could not write the waveform in {}{}; the file is as "
                                     "it was",
                                     printable(workshop_.folder.parent_path().string()),
                                     converter_.complaint()));
    }
    std::ifstream in(workshop_.product(), std::ios::binary);
    write_file_in_parts(file_, [&](const byte_sink& write) {
        for (bytes part(1 << 20); in; write(part)) {
            in.read(reinterpret_cast<char*>(part.data()),
                    static_cast<std::streamsize>(part.size()));
            part.resize(in.gcount());
        }
        if (!in.eof()) {
            fail_file(file_, "cannot read what vcd2fst wrote; the file is as it was");
        }
    });
}

}  // namespace platter::detail
