#include <platter/base/detail/json.h>
#include <platter/base/detail/json_habits.h>

#include <boost/iterator/iterator_adaptor.hpp>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace platter::detail {
namespace {

/// Tells how far the parser has read, which its events do not.
class tracking_iterator : public boost::iterator_adaptor<tracking_iterator, const char*, const char,
                                                         std::forward_iterator_tag> {
public:
    tracking_iterator(const char* at, const char** reached)
        : iterator_adaptor_(at), reached_(reached) {}

private:
    friend class boost::iterator_core_access;
    void increment() { *reached_ = base_reference()++; }

    const char** reached_;
};

}  // namespace

/// Turns the parser's events into json_values that know their lines.
class json_builder : public nlohmann::json_sax<nlohmann::json> {
public:
    json_builder(const json_document& document, std::deque<json_value>& values)
        : document_(document), values_(values) {}

    void parse(std::string_view text) {
        counted_ = reached_ = text.data();
        // The parser takes a NUL for the end of the file, and would drop the rest in silence.
        if (const std::size_t nul = text.find('\0'); nul != std::string_view::npos) {
            reached_ += nul;
            fail("not valid JSON: the file holds a NUL character");
        }
        nlohmann::json::sax_parse(tracking_iterator(text.data(), &reached_),
                                  tracking_iterator(text.data() + text.size(), &reached_), this,
                                  nlohmann::json::input_format_t::json, /*strict=*/true,
                                  /*ignore_comments=*/true);
    }

    bool null() override { return add(kind::null, ""); }
    bool boolean(bool value) override { return add(kind::boolean, value ? "true" : "false"); }
    bool number_integer(number_integer_t value) override {
        return add(kind::number, std::to_string(value));
    }
    bool number_unsigned(number_unsigned_t value) override {
        return add(kind::number, std::to_string(value));
    }
    bool number_float(number_float_t value, const string_t& /*text*/) override {
        return add(kind::number, fmt::format("{}", value));
    }
    bool string(string_t& value) override { return add(kind::string, std::move(value)); }
    bool binary(binary_t& /*value*/) override { return false; }
    bool start_object(std::size_t /*size*/) override { return open(kind::object); }
    bool start_array(std::size_t /*size*/) override { return open(kind::array); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }

    bool key(string_t& name) override {
        if (open_.back()->find(name) != nullptr) {
            fail(fmt::format("the key {} appears twice", in_quotes(name)));
        }
        if (open_.back()->children_.size() == json_document::max_keys) {
            fail(fmt::format("an object has more than the limit of {} keys",
                             json_document::max_keys));
        }
        key_ = std::move(name);
        return true;
    }

    bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                     const nlohmann::json::exception& error) override {
        const std::string_view what = error.what();
        const std::size_t dash = what.find(" - ");
        const std::size_t start = dash != std::string_view::npos ? dash + 3 : what.find("] ") + 2;
        const bool encoding = what.find("ill-formed UTF-8") != std::string_view::npos;
        fail(encoding ? "the text is not UTF-8 or UTF-16; save the file as one of them"
                      : "not valid JSON: " + printable(what.substr(start, 200)));
    }

private:
    using kind = json_value::kind;

    std::uint32_t line() {
        line_ += static_cast<std::uint32_t>(std::count(counted_, reached_, '\n'));
        counted_ = reached_;
        return line_;
    }

    [[noreturn]] void fail(std::string_view cause) {
        throw input_error(fmt::format("{}:{}: {}", document_.name(), line(), cause));
    }

    bool add(kind type, std::string text) {
        if (values_.size() == json_document::max_values) {
            fail(fmt::format("the file has more than the limit of {} values",
                             json_document::max_values));
        }
        json_value& value = values_.emplace_back();
        value.document_ = &document_;
        value.kind_ = type;
        value.text_ = std::move(text);
        value.key_ = std::exchange(key_, {});
        value.line_ = line();
        if (!open_.empty()) {
            value.parent_ = open_.back();
            value.index_ = static_cast<std::uint32_t>(open_.back()->children_.size());
            open_.back()->children_.push_back(&value);
        }
        return true;
    }

    bool open(kind type) {
        if (open_.size() == json_document::max_depth) {
            fail(fmt::format("nesting is deeper than the limit of {} levels",
                             json_document::max_depth));
        }
        add(type, "");
        open_.push_back(&values_.back());
        return true;
    }

    bool close() {
        open_.pop_back();
        return true;
    }

    const json_document& document_;
    std::deque<json_value>& values_;
    std::vector<json_value*> open_;
    std::string key_;
    const char* reached_ = nullptr;
    const char* counted_ = nullptr;
    std::uint32_t line_ = 1;
};

json_document::json_document(const path& file)
    : json_document(read_text(file, max_bytes), printable(file.string()), file.parent_path()) {}

json_document::json_document(std::string_view text, std::string name, path folder)
    : name_(std::move(name)), folder_(std::move(folder)) {
    json_builder(*this, values_).parse(to_strict_json(text));
}

}  // namespace platter::detail
