#include <platter/system/detail/testbed/drive_chain.h>

namespace platter::detail {

void plug_rtl_drive(stand_in& rtl, const drive_wiring& wiring) {
    std::vector<cable_end> ends;
    for (cable* lines : {wiring.command.get(), wiring.data[rtl.describe().unit].get()}) {
        ends.push_back({"", lines, lines->taps().back().get()});
    }
    rtl.plug(rtl.describe().drive_cables, ends);
}

void plug_rtl_controller(stand_in& rtl, const drive_wiring& wiring) {
    std::vector<cable_end> ends{
        {"", wiring.command.get(), &drive_wiring::controller_tap_of(*wiring.command)}};
    for (const auto& radial : wiring.data) {
        ends.push_back({std::string(radial->basename()) + ".", radial.get(),
                        &drive_wiring::controller_tap_of(*radial)});
    }
    rtl.plug(rtl.describe().drive_cables, ends);
}

}  // namespace platter::detail
