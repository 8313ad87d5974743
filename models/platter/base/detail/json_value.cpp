#include <platter/base/detail/json.h>
#include <platter/base/detail/time_units.h>
#include <platter/base/detail/whole_number.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace platter::detail {

void json_value::fail_kind(kind wanted) const {
    constexpr std::array<std::string_view, 6> kinds{"null",     "true or false", "a number",
                                                    "a string", "a list",        "an object"};
    fail(fmt::format("expected {}, but found {}", kinds[static_cast<int>(wanted)],
                     is_string()
                         ? "the string " + in_quotes(text_)
                         : (text_.empty() ? std::string(kinds[static_cast<int>(kind_)]) : text_)));
}

void json_value::allow_keys(const names& allowed) const {
    require(kind::object);
    for (const json_value* child : children_) {
        if (std::find(allowed.begin(), allowed.end(), child->key_) == allowed.end()) {
            child->fail(fmt::format("unknown key {}; {}", in_quotes(child->key_),
                                    suggest(child->key_, allowed)));
        }
    }
}

const json_value* json_value::find(std::string_view key) const {
    require(kind::object);
    const auto found = std::find_if(children_.begin(), children_.end(),
                                    [&](const json_value* child) { return child->key_ == key; });
    return found == children_.end() ? nullptr : *found;
}

const json_value& json_value::at(std::string_view key) const {
    const json_value* child = find(key);
    if (child == nullptr) {
        fail(fmt::format("the key \"{}\" is missing", key));
    }
    return *child;
}

const std::vector<const json_value*>& json_value::items() const {
    require(kind::array);
    return children_;
}

const std::vector<const json_value*>& json_value::members() const {
    require(kind::object);
    return children_;
}

bool json_value::as_bool() const {
    require(kind::boolean);
    return text_ == "true";
}

std::string json_value::digits() const {
    if (is_string()) {
        const bool negative = text_.rfind('-', 0) == 0;
        if (const auto number =
                parse_hex_number(std::string_view(text_).substr(negative ? 1 : 0))) {
            return (negative ? "-" : "") + std::to_string(*number);
        }
    }
    require(kind::number);
    return text_;
}

double json_value::as_number(double min, double max) const {
    const std::string text = digits();
    double number = 0;
    const auto parsed = std::from_chars(text.data(), text.data() + text.size(), number);
    if (parsed.ec != std::errc{} || number < min || number > max) {
        fail(fmt::format("{} is out of range; it must be from {} to {}", text_, min, max));
    }
    return number;
}

std::int64_t json_value::as_integer(std::int64_t min, std::int64_t max) const {
    const std::string text = digits();
    std::int64_t whole = 0;
    const char* const end = text.data() + text.size();
    if (const auto plain = std::from_chars(text.data(), end, whole);
        plain.ec == std::errc{} && plain.ptr == end && whole >= min && whole <= max) {
        return whole;
    }
    // A double would round a number of more than 53 bits.
    long double number = 0;
    const auto parsed = std::from_chars(text.data(), text.data() + text.size(), number);
    if (parsed.ec != std::errc{} || number < min || number > max) {
        fail(fmt::format("{} is out of range; it must be from {} to {}", text_, min, max));
    }
    if (number != std::floor(number)) {
        fail(fmt::format("{} is not a whole number", text_));
    }
    return static_cast<std::int64_t>(number);
}

unsigned json_value::as_unsigned(unsigned min, unsigned max) const {
    return static_cast<unsigned>(as_integer(min, max));
}

const std::string& json_value::as_string() const {
    require(kind::string);
    return text_;
}

bytes json_value::as_hex() const {
    require(kind::string);
    return blame([&] { return from_hex(text_); });
}

duration json_value::as_duration(duration min, duration max) const {
    const auto time = is_string() ? parse_duration(lower_case(text_)) : std::nullopt;
    if (!time) {
        fail(fmt::format(
            "{} is not a time; write a number and ns, us, ms, s, min or h, such as \"20ms\"",
            text_.empty() ? "this" : in_quotes(text_)));
    }
    if (*time < min || *time > max) {
        fail(fmt::format("{} is out of range; it must be from {} to {}", in_quotes(text_),
                         to_string(min), to_string(max)));
    }
    return *time;
}

path json_value::as_path() const {
    if (as_string().empty() || text_.find('\0') != std::string::npos) {
        fail(fmt::format("{} is not a file name", in_quotes(text_)));
    }
    return folder() / text_;
}

std::size_t json_value::as_choice(const names& choices) const {
    const auto found = std::find(choices.begin(), choices.end(), lower_case(as_string()));
    if (found == choices.end()) {
        fail(fmt::format("unknown value {}; {}", in_quotes(text_), suggest(text_, choices)));
    }
    return found - choices.begin();
}

bool json_value::bool_or(std::string_view key, bool fallback) const {
    const json_value* child = find(key);
    return child != nullptr ? child->as_bool() : fallback;
}

unsigned json_value::unsigned_or(std::string_view key, unsigned fallback, unsigned min,
                                 unsigned max) const {
    const json_value* child = find(key);
    return child != nullptr ? child->as_unsigned(min, max) : fallback;
}

const path& json_value::folder() const {
    return document_->folder();
}

std::string json_value::key_path() const {
    if (parent_ == nullptr) {
        return "";
    }
    const std::string above = parent_->key_path();
    if (parent_->is_object()) {
        return above + (above.empty() ? "" : ".") + printable(key_.substr(0, 80));
    }
    return fmt::format("{}[{}]", above, index_);
}

std::string json_value::place() const {
    const std::string keys = key_path();
    return fmt::format("{}:{}{}{}", document_->name(), line_, keys.empty() ? "" : ": ", keys);
}

void json_value::fail(std::string_view cause) const {
    throw input_error(fmt::format("{}: {}", place(), cause));
}

}  // namespace platter::detail
