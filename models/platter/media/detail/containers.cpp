#include <platter/base/detail/byte_order.h>
#include <platter/base/detail/shell_word.h>
#include <platter/base/detail/text.h>
#include <platter/media/detail/containers.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace platter::detail {
namespace {

using namespace std::string_view_literals;

struct signature {
    /// From the start of the first probe, which the last one follows.
    std::size_t offset;
    std::string_view magic;
    std::string_view name;
    /// {0} is the file, {1} the raw image, and {2} the first byte of its data, counted from 1.
    std::string_view command;
    /// Where the header gives its own length, and in how many bytes.
    std::size_t length_at = 0;
    std::size_t length_bytes = 0;
};

constexpr std::string_view by_qemu = "qemu-img convert -O raw {0} {1}";
constexpr std::string_view by_tail = "tail -c +{2} {0} > {1}";
constexpr std::size_t footer = container_probe_bytes;

constexpr signature gzip_signature{0, "\x1f\x8b\x08", "a gzip file", "gzip -dc {0} > {1}"};
constexpr signature chd_signature{0, "MComprHD", "a CHD", "chdman extractraw -i {0} -o {1}"};
// These two have too weak a signature, so their names must tell.
constexpr signature lzma_signature{0, "", "an LZMA file", "xz -dc --format=lzma {0} > {1}"};
constexpr signature old_tar_signature{0, "", "a tar archive", "tar xkf {0}"};
constexpr signature hdi_signature{0, "", "an HDI image", by_tail, 8, 4};

const std::initializer_list<signature> signatures{
    gzip_signature,
    chd_signature,
    {0, "PK\3\4", "a zip archive", "unzip {0}"},
    {0, "PK\5\6", "a zip archive", "unzip {0}"},
    {0, "PK\7\x08", "a zip archive", "unzip {0}"},
    {0, "7z\xbc\xaf\x27\x1c", "a 7z archive", "7z x {0}"},
    {0, "Rar!\x1a\x07", "a RAR archive", "unrar x {0}"},
    {257, "ustar", "a tar archive", "tar xkf {0}"},
    {0, "\xfd\x37zXZ\0"sv, "an xz file", "xz -dc {0} > {1}"},
    {0, "BZh", "a bzip2 file", "bzip2 -dc {0} > {1}"},
    {0, "\x28\xb5\x2f\xfd", "a zstd file", "zstd -dc {0} > {1}"},
    {0, "\x50\x2a\x4d\x18", "a zstd file", "zstd -dc {0} > {1}"},
    {0, "\x04\x22\x4d\x18", "an LZ4 file", "lz4 -dc {0} > {1}"},
    {0, "LZIP\1", "an lzip file", "lzip -dc {0} > {1}"},
    {0, "\x1f\x9d\x90", "a compress file", "gzip -dc {0} > {1}"},
    {0, "QFI\xfb\0\0\0\1"sv, "a qcow image", by_qemu},
    {0, "QFI\xfb", "a qcow2 image", by_qemu},
    {0, "QED\0"sv, "a QED image", by_qemu},
    // A fixed VHD has only its footer, and QEMU does not find that by itself.
    {0, "conectix", "a VHD image", "qemu-img convert -f vpc -O raw {0} {1}"},
    {footer, "conectix", "a VHD image", "qemu-img convert -f vpc -O raw {0} {1}"},
    {0, "vhdxfile", "a VHDX image", by_qemu},
    {0, "KDMV", "a VMDK image", by_qemu},
    {0, "COWD", "a VMDK image", by_qemu},
    {0, "# Disk DescriptorFile", "a VMDK image", by_qemu},
    {64, "\x7f\x10\xda\xbe", "a VDI image", by_qemu},
    {0, "WithoutFreeSpace", "a Parallels image", by_qemu},
    {0, "WithouFreSpacExt", "a Parallels image", by_qemu},
    {footer, "koly\0\0\0\4"sv, "a DMG image", "qemu-img convert -f dmg -O raw {0} {1}"},
    {0, "T98HDDIMAGE.R0", "an NHD image", by_tail, 272, 4},
    {0, "RS-IDE\x1a", "an HDF image", by_tail, 9, 2},
    {0, "\x89HDF\r\n\x1a\n", "an HDF5 data file", ""},
    {0, "\x0e\x03\x13\x01", "an HDF4 data file", ""},
};

/// It has no signature, but its size is the product of its geometry.
bool is_hdi(const bytes& start) {
    const auto word = [&](std::size_t index) { return little_endian(&start[4 * index], 4); };
    double size = 1;
    for (std::size_t index = 4; index < 8; ++index) {
        size *= word(index);
    }
    return word(0) == 0 && word(2) >= 32 && word(4) >= 128 && size > 0 && size == word(3);
}

/// One that nothing has yet, as the command that is suggested would overwrite it.
std::string name_for_raw(const path& file) {
    const std::string stem = (has_container_extension(file) ? file.stem() : file).stem();
    std::string name = stem + "-raw.img";
    std::error_code ignored;
    for (unsigned number = 2; std::filesystem::exists(name, ignored); ++number) {
        name = fmt::format("{}-{}-raw.img", stem, number);
    }
    return name;
}

container describe(const signature& found, const path& file, const bytes& start) {
    const std::string out = name_for_raw(file);
    const std::uint64_t header = little_endian(&start[found.length_at], found.length_bytes);
    return {found.magic == gzip_signature.magic  ? container::kind::gzip
            : found.magic == chd_signature.magic ? container::kind::chd
                                                 : container::kind::other,
            found.name,
            fmt::format(fmt::runtime(found.command), file_word(file), file_word(out), header + 1)};
}

}  // namespace

std::optional<container> identify_container(const path& file, const bytes& start,
                                            const bytes& end) {
    std::string probes(start.begin(), start.end());
    probes.append(end.begin(), end.end());
    for (const signature& each : signatures) {
        if (probes.compare(each.offset, each.magic.size(), each.magic) == 0) {
            return describe(each, file, start);
        }
    }
    if (const std::string extension = lower_case(file.extension().string());
        extension == ".lzma" || extension == ".tar") {
        return describe(extension == ".tar" ? old_tar_signature : lzma_signature, file, start);
    }
    return is_hdi(start) ? std::optional(describe(hdi_signature, file, start)) : std::nullopt;
}

bool has_container_extension(const path& file) {
    constexpr std::array extensions{".gz",  ".tgz",  ".chd", ".zip", ".7z",   ".rar",
                                    ".tar", ".xz",   ".bz2", ".zst", ".lz4",  ".lz",
                                    ".z",   ".qcow", ".qed", ".vdi", ".vhdx", ".qcow2",
                                    ".dmg", ".vmdk", ".nhd", ".hdi", ".lzma"};
    return std::count(extensions.begin(), extensions.end(),
                      lower_case(file.extension().string())) != 0;
}

}  // namespace platter::detail
