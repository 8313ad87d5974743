#pragma once

#include <platter/capture/detail/feed.h>
#include <platter/capture/detail/open_capture.h>

namespace platter::detail {
struct page_record;
}

namespace platter::capture::detail {

/// The arguments of `platter check`. Those that a profile has too take its place.
struct check_options {
    std::string capture;
    std::string bus;
    std::optional<std::string> map;
    std::optional<std::string> scope;
    std::optional<std::string> profile;
    std::optional<std::string> format;
    std::optional<unsigned> sector_bytes;
    std::optional<duration> sample_period;
    std::vector<std::string> waived;
    /// A user's own, which a profile may name.
    std::vector<target_model> models;
    /// What the caller means to write. None may be an input.
    std::vector<path> outputs;
    /// Filled in, if the caller means to write a page.
    page_record* page = nullptr;
};

/// Reads a capture through once. The report has no commands: the listener has had them, and the
/// sectors and seeks. Throws input_error.
report check_capture(const check_options& options, std::unique_ptr<capture_reader> reader,
                     traffic_listener& listener);

}  // namespace platter::capture::detail
