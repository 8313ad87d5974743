#pragma once

#include <platter/base/detail/files.h>
#include <platter/core/detail/kernel.h>
#include <platter/core/vcd_writer.h>

#include <array>
#include <vector>

namespace platter::detail {

class vcd_foreign;
class vcd_groups;
class vcd_output;

/// Writes the settled value of each instant. The kernel's own writer would compare every variable
/// at every time step, and cannot name scopes freely.
class vcd_file {
public:
    /// Words are ASCII in a vector, which every viewer and parser takes.
    static constexpr unsigned text_width = 16 * 8;

    vcd_file(const path& file, const vcd_writer::options& choices);
    vcd_file(const vcd_file&) = delete;
    vcd_file& operator=(const vcd_file&) = delete;
    ~vcd_file();

    bool with_taps() const { return options_.taps; }

    /// `scope` is dotted, as in "st506.data0". Returns the variable's number.
    std::size_t declare(const std::string& scope, std::string_view name, unsigned width);
    /// Whether the options keep it. One that they do not may still be set.
    bool wants(std::size_t number) const { return variables_[number].wanted; }
    /// Throws input_error if a group of the options names nothing that has been declared.
    void require_known_groups() const;

    void set(std::size_t number, std::uint64_t value);
    /// The text must outlive the file: a literal.
    void set(std::size_t number, std::string_view text);

    /// The two halves of set(), for a caller that knows the time.
    void move_to(duration now) {
        if (now != instant_) {
            end_instant(now);
        }
    }
    void change(std::size_t number, std::uint64_t value) {
        variable& signal = variables_[number];
        signal.current = value;
        if (signal.wanted && stage_ == stage::writing) {
            touched_.push_back(&signal);
        }
    }

    /// Another writer's whole lines, whose identifier codes do not start with "!" or "%".
    void add_foreign_declarations(std::string_view text);
    void add_foreign_changes(std::string_view text);

    void close();

private:
    enum class stage : std::uint8_t { declaring, waiting, writing, done };

    /// Copied whole, which is quicker than by its size.
    struct short_text {
        std::array<char, 16> letters{};
        std::size_t size = 0;

        void assign(std::string_view text);
        char* put(char* at) const;
    };
    struct variable {
        std::uint64_t current = 0;
        std::uint64_t written = 0;
        /// What follows a value on its line.
        short_text ending;
        unsigned width = 0;
        bool wanted = false;
    };
    struct declaration {
        std::vector<std::string> scopes;
        std::string name;
        std::string code;
    };

    void end_instant(duration next);
    void write_declarations();
    void open_window();
    void write_changes();
    void write_time(duration time);
    void write_value(variable& signal);
    char* put_vector(char* at, const variable& signal) const;

    vcd_writer::options options_;
    std::unique_ptr<vcd_output> out_;
    std::unique_ptr<vcd_groups> groups_;
    /// Null if another writer's text can go in as it is.
    std::unique_ptr<vcd_foreign> foreign_;
    kernel_clock clock_;
    std::vector<variable> variables_;
    std::vector<declaration> declarations_;
    std::vector<std::string_view> words_{""};
    std::vector<variable*> touched_;
    std::string foreign_declarations_;
    std::string foreign_changes_;
    stage stage_ = stage::declaring;
    duration instant_{};
    duration written_time_{};
    std::uint64_t time_upper_ = 0;
    short_text time_start_;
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
