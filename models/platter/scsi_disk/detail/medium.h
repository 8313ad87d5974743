#pragma once

#include <platter/core/detail/fault_setting.h>
#include <platter/scsi_disk/detail/sparse_store.h>
#include <platter/scsi_disk/detail/zoned_layout.h>

namespace platter::scsi_disk::detail {

/// The disks of an embedded drive: their format, contents, defect lists and bad spots.
class medium {
public:
    /// As many as READ DEFECT DATA can return, in both lists.
    static constexpr std::size_t most_defects = 8191;

    /// Throws input_error.
    medium(const drive_data& data, const format_settings& settings, const drive_options& options);

    bool formatted() const { return formatted_; }
    const zoned_layout& layout() const { return layout_; }
    sparse_store& contents() { return contents_; }
    const std::vector<defect>& primary() const { return primary_; }
    const std::vector<defect>& grown() const { return grown_; }

    /// Returns false, having done nothing, if the spares cannot take the defects. Otherwise the
    /// contents are lost, and the medium is of no use until end_format().
    bool begin_format(const format_settings& settings, std::vector<defect> grown);
    void end_format() { formatted_ = true; }
    /// The block keeps its data. Returns false if there is no spare.
    bool reassign(std::uint32_t lba);

    fault make_flaw(const medium_error& spec);
    std::optional<medium_error::kind> flaw_at(const sector_address& place) const;

private:
    struct flaw {
        defect spot;
        medium_error::kind what;
    };

    const drive_data& data_;
    zoned_layout layout_;
    bool formatted_;
    sparse_store contents_;
    std::vector<defect> primary_;
    std::vector<defect> grown_;
    platter::detail::active_list<flaw> flaws_;
};

}  // namespace platter::scsi_disk::detail
