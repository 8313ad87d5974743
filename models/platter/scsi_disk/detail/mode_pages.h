#pragma once

#include <platter/scsi_disk/detail/zoned_layout.h>

namespace platter::scsi_disk::detail {

inline constexpr std::uint8_t page_code_bits = 0x3f;

/// Page 01h.
struct recovery_policy {
    bool reallocate_writes = false;
    bool reallocate_reads = false;
    bool transfer_bad_block = false;
    bool post_errors = false;
    bool stop_on_error = false;
    bool no_correction = false;
    unsigned retries = 0;
};

/// A drive's current and saved mode parameters, and what they mean.
class mode_pages {
public:
    /// Throws input_error unless the pages that the firmware reads are there and make sense.
    static void require_sound(const drive_data& data);
    mode_pages(const drive_data& data, unsigned block_bytes);

    /// MODE SENSE's data. `control` chooses current, changeable, default or saved. It may fail.
    bytes report(unsigned control, std::uint8_t code, const zoned_layout& layout) const;
    /// Takes MODE SELECT's list whole, or fails. Returns whether it changed anything.
    bool select(const bytes& list, bool save);
    void restore_saved() { current_ = saved_; }
    /// Has the pages tell of the format that is now on the medium.
    void note_format(const zoned_layout& layout);

    /// What the next FORMAT UNIT will use.
    format_settings next_format() const { return format_of(current_); }
    recovery_policy recovery() const;
    /// In 256ths: how full the buffer must be to reconnect for a read, or how empty for a write.
    unsigned reconnect_ratio(bool for_write) const;
    bool read_ahead() const;

private:
    struct values {
        unsigned block_bytes = 0;
        std::map<std::uint8_t, bytes> pages;
    };

    static format_settings format_of(const values& chosen);
    void take_page(const std::uint8_t* page, values& chosen) const;

    const drive_data& data_;
    values current_;
    values saved_;
};

}  // namespace platter::scsi_disk::detail
