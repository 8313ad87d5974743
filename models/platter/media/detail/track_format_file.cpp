#include <platter/base/detail/byte_order.h>
#include <platter/base/detail/configs.h>
#include <platter/base/detail/shell_word.h>
#include <platter/media/detail/track_format.h>

#include <fmt/format.h>

#include <set>

namespace platter::detail {
namespace {

constexpr unsigned nominal_track_bytes = 10416;

crc parse_check(const json_value& polynomial) {
    const bytes digits = polynomial.as_hex();
    if ((digits.size() != 2 && digits.size() != 4) || (digits.back() & 1) == 0) {
        polynomial.fail("a polynomial is 4 or 8 hex digits without its top term, and is odd");
    }
    return {static_cast<unsigned>(8 * digits.size()), big_endian(digits.data(), digits.size())};
}

bytes parse_marked(const json_value& value, std::size_t longest) {
    bytes field = value.as_hex();
    if (field.size() < 2 || field.size() > longest || field[0] != mfm::mark_byte) {
        value.fail(fmt::format("expected {}{} bytes, starting with the mark a1",
                               longest > 2 ? "2 to " : "", longest));
    }
    return field;
}

std::vector<id_bits> parse_id_layout(const json_value& fields, const bytes& id_template) {
    std::vector<id_bits> layout;
    bytes used(id_template.size());
    for (const json_value* field : fields.items()) {
        field->allow_keys({"name", "byte", "bits", "shift", "from_bit"});
        id_bits bits;
        bits.source = static_cast<id_bits::value>(
            field->at("name").as_choice({"cylinder", "head", "sector", "bad", "alternate"}));
        bits.byte = field->at("byte").as_unsigned(1, static_cast<unsigned>(used.size() - 1));
        bits.count = field->at("bits").as_unsigned(1, 8);
        bits.shift = field->unsigned_or("shift", 0, 0, 8 - bits.count);
        bits.from_bit = field->unsigned_or("from_bit", 0, 0, 15);
        const auto mask = static_cast<std::uint8_t>(((1U << bits.count) - 1) << bits.shift);
        if ((used[bits.byte] & mask) != 0) {
            field->fail("these bits overlap an earlier field");
        }
        used[bits.byte] |= mask;
        layout.push_back(bits);
    }
    return layout;
}

track_gaps parse_gaps(const json_value& gaps) {
    gaps.allow_keys({"after_index", "before_id", "after_id", "before_data", "after_data"});
    // A data separator needs some zeros to lock to, and a data mark is sought near its ID.
    return {gaps.at("after_index").as_unsigned(0, 1000), gaps.at("before_id").as_unsigned(4, 32),
            gaps.at("after_id").as_unsigned(0, 16),      gaps.at("before_data").as_unsigned(4, 32),
            gaps.at("after_data").as_unsigned(1, 16),    0};
}

/// It goes into a command line, as one word.
std::string parse_tool_name(const json_value* name) {
    if (name != nullptr && shell_word(name->as_string()) != name->as_string()) {
        name->fail("this must be one plain word, such as WD_1006");
    }
    return name != nullptr ? name->as_string() : "";
}

track_format parse_layout(track_format format, const json_value& layout) {
    layout.allow_keys({"sector_bytes", "sectors", "between_sectors"});
    format.sector_bytes = layout.at("sector_bytes").as_unsigned(128, 4096);
    format.sectors = layout.at("sectors").as_unsigned(1, 64);
    format.gaps.between_sectors = layout.at("between_sectors").as_unsigned(0, 1000);
    const std::size_t length =
        format.gaps.after_index +
        format.sectors * (format.sector_length() + format.gaps.between_sectors);
    if (length > nominal_track_bytes) {
        layout.fail(fmt::format("the sectors and gaps take {} bytes, but a track holds {}", length,
                                nominal_track_bytes));
    }
    const unsigned last = format.first_sector + format.sectors - 1;
    if (format.parse_id(format.id_field({{}, track_kind::good, last})).sector != last) {
        layout.fail(fmt::format("the ID field has too few sector bits for sector {}", last));
    }
    return format;
}

}  // namespace

std::vector<track_format> load_track_formats(const std::string& name_or_path) {
    const auto document = open_config("formats", name_or_path);
    const json_value& root = document->root();
    root.allow_keys(
        {"$schema", "name", "first_sector", "id", "data", "gaps", "layouts", "mfm_util"});
    const json_value& id = root.at("id");
    const json_value& data = root.at("data");
    id.allow_keys({"template", "fields", "polynomial"});
    data.allow_keys({"mark", "polynomial", "correctable_bits"});
    const bytes id_template = parse_marked(id.at("template"), 12);
    const track_format common{printable(root.at("name").as_string()),
                              0,
                              0,
                              root.unsigned_or("first_sector", 0, 0, 128),
                              id_template,
                              parse_id_layout(id.at("fields"), id_template),
                              parse_check(id.at("polynomial")),
                              parse_marked(data.at("mark"), 2),
                              parse_check(data.at("polynomial")),
                              data.unsigned_or("correctable_bits", 0, 0, 11),
                              parse_gaps(root.at("gaps")),
                              parse_tool_name(root.find("mfm_util"))};
    if (common.is_id(common.data_mark)) {
        data.at("mark").fail("a data field would look like an ID field");
    }
    if (common.name.empty()) {
        root.at("name").fail("the name is empty");
    }
    if (common.correctable_bits > 0 && common.data_check.check_bytes() < 4) {
        data.at("correctable_bits").fail("a check of 16 bits is too short to correct errors");
    }
    std::vector<track_format> formats;
    std::set<unsigned> sizes;
    for (const json_value* layout : root.at("layouts").items()) {
        formats.push_back(parse_layout(common, *layout));
        if (!sizes.insert(formats.back().sector_bytes).second) {
            layout->at("sector_bytes").fail("an earlier layout has sectors of this size");
        }
    }
    if (formats.empty()) {
        root.at("layouts").fail("give at least one layout");
    }
    return formats;
}

track_format load_track_format(const std::string& name_or_path, unsigned sector_bytes) {
    std::vector<unsigned> sizes;
    for (track_format& format : load_track_formats(name_or_path)) {
        if (format.sector_bytes == sector_bytes) {
            return std::move(format);
        }
        sizes.push_back(format.sector_bytes);
    }
    throw input_error(fmt::format("the track format {} has sectors of {} bytes, not {}",
                                  in_quotes(name_or_path), fmt::join(sizes, " or "), sector_bytes));
}

}  // namespace platter::detail
