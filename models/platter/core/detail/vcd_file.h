#pragma once

#include <platter/base/detail/files.h>
#include <platter/core/detail/kernel.h>

#include <fstream>
#include <vector>

namespace platter::detail {

/// Writes the settled value of each instant. The kernel's own writer would compare every variable
/// at every time step, and cannot name scopes freely.
class vcd_file {
public:
    /// Words are ASCII in a vector, which every viewer and parser takes.
    static constexpr unsigned text_width = 16 * 8;

    vcd_file(const path& file, bool with_taps);

    bool with_taps() const { return with_taps_; }

    /// `scope` is dotted, as in "st506.data0". Returns the variable's number.
    std::size_t declare(const std::string& scope, std::string_view name, unsigned width);
    void set(std::size_t number, std::uint64_t value);
    /// The text must outlive the file: a literal.
    void set(std::size_t number, std::string_view text);

    /// Another writer's text, whose identifier codes do not start with "!".
    void add_foreign_declarations(std::string_view text) { foreign_declarations_ += text; }
    void add_foreign_changes(std::string_view text);

    void close();

private:
    struct reading {
        std::uint64_t number = 0;
        std::string_view text;
        bool operator!=(const reading& other) const {
            return number != other.number || text != other.text;
        }
    };
    struct variable {
        std::vector<std::string> scopes;
        std::string name;
        unsigned width = 0;
        std::string code;
        reading current;
        reading written;
    };

    void advance();
    variable& touch(std::size_t number);
    void write_header();
    void write_instant();
    void write_time(duration time);
    void write_value(variable& signal);
    void drain();

    path file_;
    bool with_taps_;
    std::ofstream out_;
    kernel_clock clock_;
    std::vector<variable> variables_;
    std::vector<std::size_t> touched_;
    std::string buffer_;
    std::string foreign_declarations_;
    std::string foreign_changes_;
    duration instant_{};
    duration written_time_{};
    bool started_ = false;
    int error_ = 0;
};

/// A decoded signal of a model. Until a file traces it, setting it costs next to nothing.
template <class Value>
class trace_point {
public:
    void attach(std::shared_ptr<vcd_file> file, const std::string& scope, std::string_view name,
                unsigned width = vcd_file::text_width) {
        file_ = std::move(file);
        number_ = file_->declare(scope, name, width);
        set(value_);
    }

    void set(Value value) {
        value_ = value;
        if (file_) {
            file_->set(number_, value);
        }
    }
    Value get() const { return value_; }

private:
    std::shared_ptr<vcd_file> file_;
    std::size_t number_ = 0;
    Value value_{};
};

using traced_number = trace_point<std::uint64_t>;
using traced_text = trace_point<std::string_view>;

}  // namespace platter::detail
