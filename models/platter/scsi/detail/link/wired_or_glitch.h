#pragma once

#include <platter/core/detail/cable.h>
#include <platter/core/fault.h>

namespace platter::scsi::detail {

/// Makes BSY seem false for a while whenever one of several devices lets go of it,
/// CDC 77738386 §12.1.4.1.
class wired_or_glitch : public platter::detail::timed_module,
                        private platter::detail::cable_observer {
public:
    wired_or_glitch(const sc_core::sc_module_name& name, platter::detail::cable& lines,
                    duration width);

private:
    void on_cable(duration now) override;
    void switch_over();

    platter::detail::cable& cable_;
    fault bsy_false_;
    duration width_;
    std::size_t drivers_ = 0;
    bool glitching_ = false;
    sc_core::sc_event due_;
};

}  // namespace platter::scsi::detail
