#pragma once

#include <platter/base/bytes.h>
#include <platter/base/detail/files.h>
#include <platter/base/detail/text.h>
#include <platter/base/error.h>
#include <platter/base/time.h>

#include <deque>
#include <initializer_list>
#include <memory>
#include <utility>

namespace platter::detail {

class json_document;

/// One value of a user's JSON file. Each accessor checks it, and throws an input_error that names
/// the file, the line and the key.
class json_value {
public:
    enum class kind : std::uint8_t { null, boolean, number, string, array, object };

    bool is_object() const { return kind_ == kind::object; }
    bool is_list() const { return kind_ == kind::array; }
    bool is_null() const { return kind_ == kind::null; }
    bool is_string() const { return kind_ == kind::string; }
    const std::string& key() const { return key_; }

    /// Requires an object that has no keys but these.
    void allow_keys(const names& allowed) const;
    const json_value* find(std::string_view key) const;
    const json_value& at(std::string_view key) const;
    const std::vector<const json_value*>& items() const;
    const std::vector<const json_value*>& members() const;

    bool as_bool() const;
    double as_number(double min, double max) const;
    std::int64_t as_integer(std::int64_t min, std::int64_t max) const;
    unsigned as_unsigned(unsigned min, unsigned max) const;
    const std::string& as_string() const;
    bytes as_hex() const;
    duration as_duration(duration min, duration max) const;
    /// Relative to the file that holds the value.
    path as_path() const;
    /// The place of this name among the choices, in any letter case.
    std::size_t as_choice(const names& choices) const;

    bool bool_or(std::string_view key, bool fallback) const;
    unsigned unsigned_or(std::string_view key, unsigned fallback, unsigned min, unsigned max) const;

    const path& folder() const;
    /// "run.json:7: steps[2].read"
    std::string place() const;
    [[noreturn]] void fail(std::string_view cause) const;

    /// Runs `action`, and puts this value's place before any input_error that it throws.
    template <class Action>
    auto blame(Action action) const {
        try {
            return action();
        } catch (const input_error& error) {
            fail(error.what());
        }
    }

private:
    friend class json_builder;

    void require(kind wanted) const {
        if (kind_ != wanted) {
            fail_kind(wanted);
        }
    }
    [[noreturn]] void fail_kind(kind wanted) const;
    /// In decimal, whether it is a number or a string in hex.
    std::string digits() const;
    std::string key_path() const;

    const json_document* document_ = nullptr;
    const json_value* parent_ = nullptr;
    std::vector<const json_value*> children_;
    std::string key_;
    std::string text_;
    std::uint32_t line_ = 0;
    std::uint32_t index_ = 0;
    kind kind_ = kind::null;
};

/// A parsed JSON file, with comments, trailing commas and numbers in hex allowed.
class json_document {
public:
    static constexpr std::size_t max_bytes = 64 << 20;
    static constexpr std::size_t max_values = 5'000'000;
    static constexpr std::size_t max_depth = 100;
    static constexpr std::size_t max_keys = 1000;

    explicit json_document(const path& file);
    json_document(std::string_view text, std::string name, path folder);
    json_document(const json_document&) = delete;
    json_document& operator=(const json_document&) = delete;
    ~json_document() = default;

    const json_value& root() const { return values_.front(); }
    const std::string& name() const { return name_; }
    const path& folder() const { return folder_; }

private:
    std::string name_;
    path folder_;
    std::deque<json_value> values_;
};

}  // namespace platter::detail
