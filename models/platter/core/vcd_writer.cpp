#include <platter/base/error.h>
#include <platter/core/detail/vcd_file.h>
#include <platter/core/vcd_writer.h>

namespace platter {

vcd_writer::vcd_writer(const std::filesystem::path& file) : vcd_writer(file, options{}) {}

vcd_writer::vcd_writer(const std::filesystem::path& file, const options& choices)
    : file_(std::make_shared<detail::vcd_file>(file, choices)) {}

vcd_writer::~vcd_writer() {
    try {
        close();
    } catch (const input_error& error) {
        // An error that is already on its way may well be this one.
        if (std::uncaught_exceptions() == 0) {
            SC_REPORT_WARNING("platter/vcd", error.what());
        }
    }
}

void vcd_writer::close() {
    file_->close();
}

}  // namespace platter
