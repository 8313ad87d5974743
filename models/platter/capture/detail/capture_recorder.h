#pragma once

#include <platter/capture/detail/feed.h>
#include <platter/report/detail/page/html_page.h>

namespace platter::capture::detail {

/// Fills a page's record with a capture's edges and index pulses, and passes each instant on.
class capture_recorder : public level_sink {
public:
    capture_recorder(const feed_context& context, page_record& record, level_sink& next);

    void on_instant(duration now, const levels& cables) override;
    void on_end(duration now) override;

private:
    void find_indexes(duration now, const levels& cables);

    const feed_context& context_;
    page_record& record_;
    level_sink& next_;
    /// The index line of the command cable, and of a data cable; 0 where the bus has none.
    line_set command_index_ = 0;
    line_set data_index_ = 0;
    levels before_;
    std::optional<duration> paused_at_;
    duration selected_at_{};
};

/// The track of the drive on this select line.
drive_track& track_of(page_record& record, unsigned unit);

}  // namespace platter::capture::detail
