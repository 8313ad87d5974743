#include <platter/cosim/detail/rtl_trace.h>

#include <utility>

namespace platter::cosim::detail {
namespace {

/// Goes before each of the design's identifier codes. None of our own starts with it.
constexpr char foreign_code = '~';

class trace_copier {
public:
    explicit trace_copier(std::shared_ptr<platter::detail::vcd_file> file)
        : file_(std::move(file)) {}

    void operator()(std::string_view text) {
        partial_ += text;
        std::size_t from = 0;
        for (std::size_t end = 0; (end = partial_.find('\n', from)) != std::string::npos;
             from = end + 1) {
            const std::string_view line = std::string_view(partial_).substr(from, end - from);
            in_header_ ? copy_declaration(line) : copy_change(line);
        }
        partial_.erase(0, from);
        if (!changes_.empty()) {
            file_->add_foreign_changes(changes_);
            changes_.clear();
        }
    }

private:
    void copy_declaration(std::string_view line) {
        line.remove_prefix(std::min(line.find('$'), line.size()));
        const auto starts_with = [line](std::string_view word) { return line.rfind(word, 0) == 0; };
        std::string copy(line);
        if (starts_with("$var")) {
            // "$var wire 8 CODE name $end", with any number of spaces.
            std::size_t at = 0;
            for (int word = 0; word < 3; ++word) {
                at = copy.find_first_not_of(' ', copy.find(' ', at));
            }
            copy.insert(at, 1, foreign_code);
        }
        if (starts_with("$var") || starts_with("$scope") || starts_with("$upscope")) {
            file_->add_foreign_declarations(copy + "\n");
        }
        in_header_ = !starts_with("$enddefinitions");
    }

    void copy_change(std::string_view line) {
        if (line.empty() || line.front() == '#') {
            return;
        }
        const std::size_t space = line.find(' ');
        const std::size_t code = space == std::string_view::npos ? 1 : space + 1;
        changes_.append(line.substr(0, code)).append(1, foreign_code).append(line.substr(code));
        changes_ += '\n';
    }

    std::shared_ptr<platter::detail::vcd_file> file_;
    bool in_header_ = true;
    std::string partial_;
    std::string changes_;
};

}  // namespace

void merge_trace(design& compiled, const std::shared_ptr<platter::detail::vcd_file>& file) {
    compiled.open_trace(trace_copier(file));
}

}  // namespace platter::cosim::detail
