#pragma once

#include <platter/report/detail/page/edge_camera.h>
#include <platter/report/detail/page/timeline.h>

namespace platter::detail {

/// What a page shows beyond a report. Only a run or a check that is to have a page keeps one.
struct page_record {
    timeline events;
    edge_camera camera;
    /// A capture starts at its first time.
    duration start{};
    bool is_capture = false;
};

/// One page that needs no other file. The report's commands join those of the record.
std::string to_html(report results, page_record& record);

}  // namespace platter::detail
