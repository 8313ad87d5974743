#include <platter/capture/detail/csv_reader.h>
#include <platter/capture/detail/open_capture.h>
#include <platter/capture/detail/session_reader.h>
#include <platter/capture/detail/text_stream.h>
#include <platter/capture/detail/vcd_reader.h>
#include <platter/core/detail/vcd_fst.h>

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace platter::capture::detail {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view saleae_advice =
    "open it in Logic, and export the digital channels' raw data as CSV";
constexpr std::string_view not_a_file = "give it as a file of its own, and not packed or in a pipe";

struct container {
    enum class kind : std::uint8_t { zip, fst, packed, refused };

    kind handling;
    std::string_view magic;
    std::string_view name;
    /// What to do if it cannot be read here.
    std::string_view advice = not_a_file;
    std::size_t offset = 0;
    /// For what is packed: its program and package, and the program's words for a file cut short.
    std::string_view program{};
    std::string_view package{};
    std::string_view when_cut{};
};

const container* container_of(std::string_view start) {
    using kind = container::kind;
    static constexpr std::array<container, 14> known{{
        {kind::zip, "PK\3\4", "a zip or an analyser's session"},
        // An FST starts with a header block of 329 bytes, or with a wrapper around the whole.
        {kind::fst, "\0\0\0\0\0\0\0\1\x49"sv, "an FST"},
        {kind::fst, "\xfe\0\0"sv, "an FST"},
        {kind::packed, "\3757zXZ", "xz data", "unpack it with xz -d", 0, "xz", "xz-utils",
         "Unexpected end of input"},
        {kind::packed, "\x28\xb5\x2f\xfd", "zstd data", "unpack it with zstd -d", 0, "zstd", "zstd",
         "premature end"},
        {kind::packed, "BZh", "bzip2 data", "unpack it with bzip2 -d", 0, "bzip2", "bzip2",
         "ends unexpectedly"},
        {kind::refused, "\x1f\x8b", "gzip data inside another packing", "unpack it"},
        {kind::refused, "PK\5\6", "an empty zip", "give the capture itself"},
        {kind::refused, "7z\xbc\xaf", "a 7-Zip archive", "unpack it with 7z x"},
        {kind::refused, "Rar!\x1a", "a RAR archive", "unpack it"},
        {kind::refused, "\x04\x22\x4d\x18", "LZ4 data", "unpack it with lz4 -d"},
        {kind::refused, "ustar", "a tar archive", "unpack it with tar xf", 257},
        {kind::refused, "GHDLwave", "GHDL's GHW", "run the simulation with --vcd or --fst"},
        {kind::refused, "<SALEAE>", "Saleae's binary export", "export the raw data as CSV"},
    }};
    const auto* const found = std::find_if(known.begin(), known.end(), [&](const container& each) {
        return start.substr(std::min(each.offset, start.size()), each.magic.size()) == each.magic;
    });
    return found == known.end() ? nullptr : found;
}

[[noreturn]] void refuse_container(const path& file, std::string_view name,
                                   std::string_view advice) {
    fail_file(file, fmt::format("this is {}; {}", name, advice));
}

/// Ends in a cut_short_error where its source just ends.
class unfinished_source : public byte_source {
public:
    explicit unfinished_source(std::unique_ptr<byte_source> source) : source_(std::move(source)) {}

    std::size_t read(char* into, std::size_t most) override {
        try {
            if (const std::size_t count = source_->read(into, most)) {
                return count;
            }
        } catch (const input_error& error) {
            throw input_error(fmt::format("the FST is cut short, and {}", error.what()));
        }
        throw cut_short_error("the FST is cut short");
    }

private:
    std::unique_ptr<byte_source> source_;
};

std::unique_ptr<capture_reader> open_fst(const path& file) {
    const std::string absolute = std::filesystem::absolute(file);
    const bool whole = is_whole_fst(file);
    // Until a simulator closes an FST, it keeps the names in a second file.
    if (std::error_code ignored; !whole && !std::filesystem::exists(absolute + ".hier", ignored)) {
        fail_file(file, fmt::format("the FST is cut short, and its names were to come last. It can "
                                    "be read only beside the {}.hier that its simulator left",
                                    printable(file.filename().string())));
    }
    auto source = open_converter(file, {"fst2vcd", "-f", absolute}, "gtkwave");
    if (!whole) {
        source = std::make_unique<unfinished_source>(std::move(source));
    }
    return std::make_unique<vcd_reader>(std::move(source), file);
}

std::unique_ptr<capture_reader> open_zip(const path& file) {
    zip_archive zip(file);
    if (zip.has("metadata")) {
        return read_sigrok_session(std::move(zip));
    }
    if (zip.has("header")) {
        return read_dsview_session(std::move(zip));
    }
    std::vector<std::string> found;
    for (const auto& [name, member] : zip.members()) {
        const std::string extension = path(name).extension();
        if (name == "meta.json" || (name.rfind("digital-", 0) == 0 && extension == ".bin")) {
            refuse_container(file, "a Saleae capture (.sal)", saleae_advice);
        }
        if (extension == ".wdb" || extension == ".wcfg" ||
            lower_case(file.extension().string()) == ".ila") {
            refuse_container(file, "Vivado's ILA archive (.ila)",
                             "in Vivado, run: write_hw_ila_data -csv_file capture.csv "
                             "[read_hw_ila_data FILE]");
        }
        if (name == "[Content_Types].xml" || name == "mimetype") {
            refuse_container(file, "an office document", "save the sheet as CSV");
        }
        if (name.rfind("__MACOSX/", 0) != 0) {
            found.push_back(name);
        }
    }
    if (zip.is_cut() && (found.empty() || zip.has("version"))) {
        fail_file(file, "the file is cut short before it says what it holds");
    }
    if (const std::size_t count = found.size(); count != 1) {
        found.resize(std::min<std::size_t>(count, 5));
        std::transform(found.begin(), found.end(), found.begin(), in_quotes);
        refuse_container(file,
                         fmt::format("a zip of {} ({}{})", counted(count, "file"),
                                     fmt::join(found, ", "), count > found.size() ? ", ..." : ""),
                         "unzip it, and give the capture");
    }
    return open_text(zip.open(found[0]), file);
}

}  // namespace

std::unique_ptr<capture_reader> open_text(std::unique_ptr<byte_source> source,
                                          const std::string& name) {
    auto text = std::make_unique<peeked_source>(std::move(source));
    if (const container* const inside = container_of(text->start())) {
        refuse_container(name, inside->name, inside->advice);
    }
    text = as_utf8(std::move(text));
    std::string_view start = text->start();
    const bool is_long = start.size() >= 256;
    start.remove_prefix(std::min(start.find_first_not_of(" \t\r\n"), start.size()));
    if ((start.empty() && is_long) || start.substr(0, 1) == "$" || start.substr(0, 5) == "META ") {
        return std::make_unique<vcd_reader>(std::move(text), name);
    }
    if (lower_case(path(name).extension().string()) == ".logicdata") {
        refuse_container(name, "a capture of Saleae's Logic 1", saleae_advice);
    }
    return read_csv(std::move(text), name);
}

std::unique_ptr<capture_reader> open_capture(const path& file) {
    // A pipe cannot be looked at twice.
    if (std::error_code ignored; !std::filesystem::is_other(file, ignored)) {
        readable_size(file);
        std::string start(16, '\0');
        std::ifstream in(file, std::ios::binary);
        start.resize(in.read(start.data(), 16).gcount());
        const container* const outer = container_of(start);
        switch (outer != nullptr ? outer->handling : container::kind::refused) {
            case container::kind::zip: return open_zip(file);
            case container::kind::fst: return open_fst(file);
            case container::kind::packed:
                return open_text(open_converter(file,
                                                {std::string(outer->program), "-dcf",
                                                 std::filesystem::absolute(file)},
                                                outer->package, outer->when_cut),
                                 file);
            case container::kind::refused: break;
        }
    }
    return open_text(open_plain_or_gzipped(file), file);
}

}  // namespace platter::capture::detail
