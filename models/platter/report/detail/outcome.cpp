#include <platter/report/detail/outcome.h>

#include <fmt/core.h>

namespace platter::detail {

std::string describe_status(const scsi::result& outcome) {
    if (outcome.status) {
        return fmt::format("status {:02X}h", *outcome.status);
    }
    switch (outcome.how) {
        case scsi::ending::selection_timeout: return "no status, as no target answered";
        case scsi::ending::reset: return "no status, as the bus was reset";
        case scsi::ending::unfinished: return "no status by the end of the run";
        case scsi::ending::abandoned: return "no status, as the host abandoned the command";
        case scsi::ending::linked:
        case scsi::ending::bus_free: break;
    }
    return "no status before the target left the bus";
}

}  // namespace platter::detail
