#pragma once

#include <platter/base/detail/json.h>
#include <platter/suites/detail/host.h>

/// The keys of a `cdb` step that only SCSI has.
namespace platter::detail {

/// "data_in", "message_out" and so on.
scsi::phase read_phase(const json_value& name);
/// The `byte` of a misstep or a fault.
std::size_t read_byte_number(const json_value& spec);

/// Fills in `order` from the step's tag, messages_out, overlap and missteps.
void read_scsi_keys(const json_value& step, const host& sender, scsi::command& order);

}  // namespace platter::detail
