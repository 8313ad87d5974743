#include <platter/base/detail/configs.h>
#include <platter/media/detail/format_fit.h>
#include <platter/media/detail/survey.h>

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace platter::detail {
namespace {

using defect_kind = media::image_defect::kind;

const found_sector* first_good_id(const std::vector<found_sector>& found) {
    const auto first =
        std::find_if(found.begin(), found.end(), [](const found_sector& s) { return s.id_ok; });
    return first == found.end() ? nullptr : &*first;
}

std::string track_name(const media::track_address& address) {
    return fmt::format("cylinder {}, head {}", address.cylinder, address.head);
}

class surveyor {
public:
    surveyor(const track_source& tracks, const track_format& format)
        : tracks_(tracks), format_(format) {}

    disk_survey run(const byte_sink& take) {
        for (std::size_t index = 0; index < tracks_.track_count(); ++index) {
            track_data_.assign(std::size_t{format_.sectors} * format_.sector_bytes, 0);
            visit(tracks_.address_of(index));
            take(track_data_);
        }
        survey_.misfit = fit_.misfit(format_, true);
        return std::move(survey_);
    }

private:
    std::vector<found_sector> scan(const media::track_address& address) const {
        return scan_sectors(tracks_.cells_of(address), format_);
    }

    void note(defect_kind kind, const media::track_address& address, std::string text,
              std::optional<unsigned> sector = std::nullopt) {
        survey_.defects.push_back({kind, address, sector, std::move(text)});
    }

    void visit(const media::track_address& address) {
        const std::vector<found_sector> found = scan(address);
        const found_sector* first = first_good_id(found);
        if (first == nullptr) {
            note(defect_kind::unformatted_track, address, "no ID can be read");
            return;
        }
        for (const found_sector& sector : found) {
            fit_.add(sector, format_);
        }
        if (const auto interleave = interleave_of(found, format_)) {
            ++survey_.interleaves[*interleave];
        }
        const bool all_bad = std::all_of(found.begin(), found.end(), [](const found_sector& s) {
            return !s.id_ok || (s.id.kind == track_kind::bad && s.state == data_state::missing);
        });
        if (first->id.kind == track_kind::alternate) {
            note(defect_kind::alternate_track, address,
                 "the alternate for " + track_name(first->id.track));
        } else if (first->id.kind == track_kind::replaced) {
            follow(address, first->id.track);
        } else if (all_bad) {
            note(defect_kind::bad_track, address, "flagged bad");
        } else {
            if (first->id.track != address) {
                note(defect_kind::misplaced_track, address,
                     "its IDs name " + track_name(first->id.track));
            }
            collect(address, found);
        }
    }

    void follow(const media::track_address& address, const media::track_address& alternate) {
        const auto found = tracks_.holds(alternate) ? scan(alternate) : std::vector<found_sector>{};
        const found_sector* first = first_good_id(found);
        if (first == nullptr || first->id.kind != track_kind::alternate ||
            first->id.track != address) {
            note(defect_kind::bad_track, address,
                 fmt::format("replaced by {}, which is not its alternate", track_name(alternate)));
            return;
        }
        note(defect_kind::replaced_track, address, "replaced by " + track_name(alternate));
        collect(address, found);
    }

    void collect(const media::track_address& address, const std::vector<found_sector>& found) {
        std::size_t at = 0;
        unsigned number = format_.first_sector;
        for (const found_sector* sector : best_copies(found, format_)) {
            if (sector == nullptr) {
                note(defect_kind::missing_sector, address, "no good ID", number);
            } else {
                std::copy(sector->data.begin(), sector->data.end(), &track_data_[at]);
                judge(address, *sector);
            }
            at += format_.sector_bytes;
            ++number;
        }
        std::set<unsigned> strays;
        for (const found_sector& sector : found) {
            if (sector.id_ok && sector.id.sector - format_.first_sector >= format_.sectors &&
                strays.insert(sector.id.sector).second) {
                note(defect_kind::stray_sector, address,
                     fmt::format("outside the format's sectors {} to {}", format_.first_sector,
                                 number - 1),
                     sector.id.sector);
            }
        }
    }

    void judge(const media::track_address& address, const found_sector& sector) {
        const unsigned number = sector.id.sector;
        if (sector.id.kind == track_kind::bad) {
            note(defect_kind::flagged_sector, address, "flagged bad", number);
        }
        switch (sector.state) {
            case data_state::good: ++survey_.good_sectors; break;
            case data_state::corrected:
                note(defect_kind::correctable_sector, address,
                     "a correctable error burst of " + counted(sector.burst_length, "bit"), number);
                break;
            case data_state::bad:
                note(defect_kind::bad_sector, address, "an uncorrectable data error", number);
                break;
            case data_state::cut_off:
                note(defect_kind::bad_sector, address, "the data field is cut off", number);
                break;
            case data_state::missing:
                note(defect_kind::missing_sector, address, "no data field", number);
                break;
        }
    }

    const track_source& tracks_;
    const track_format& format_;
    disk_survey survey_;
    format_fit fit_;
    bytes track_data_;
};

}  // namespace

disk_survey survey_disk(const track_source& tracks, const track_format& format) {
    bytes data;
    disk_survey survey = survey_disk(tracks, format, [&](const bytes& part) {
        data.insert(data.end(), part.begin(), part.end());
    });
    survey.data = std::move(data);
    return survey;
}

disk_survey survey_disk(const track_source& tracks, const track_format& format,
                        const byte_sink& take) {
    return surveyor(tracks, format).run(take);
}

const track_format* detect_format(const track_source& tracks,
                                  const std::vector<track_format>& formats) {
    constexpr std::size_t enough_good_fields = 64;
    // Formats may share an ID layout, so good data fields decide and good IDs only break a tie.
    std::vector<std::pair<std::size_t, std::size_t>> scores(formats.size());
    auto best = scores.begin();
    for (std::size_t index = 0; index < tracks.track_count() && best->first < enough_good_fields;
         ++index) {
        const cells code = tracks.cells_of(tracks.address_of(index));
        for (std::size_t i = 0; i < formats.size(); ++i) {
            const std::vector<found_sector> found = scan_sectors(code, formats[i]);
            for (const found_sector* sector : best_copies(found, formats[i])) {
                scores[i].first += sector != nullptr && sector->state == data_state::good ? 1 : 0;
                scores[i].second += sector != nullptr ? 1 : 0;
            }
        }
        best = std::max_element(scores.begin(), scores.end());
    }
    return best->second == 0 ? nullptr : &formats[best - scores.begin()];
}

std::vector<track_format> shipped_track_formats() {
    std::vector<track_format> formats = load_track_formats(media::sector_layout{}.format);
    for (const std::string_view name : shipped_configs("formats")) {
        if (name != formats.front().name) {
            const std::vector<track_format> more = load_track_formats(std::string(name));
            formats.insert(formats.end(), more.begin(), more.end());
        }
    }
    return formats;
}

std::vector<std::string> raw_image_losses(const disk_survey& survey) {
    struct loss {
        defect_kind kind;
        std::string_view noun;
        std::string_view outcome;
    };
    constexpr std::array<loss, 10> losses{{
        {defect_kind::unformatted_track, "unformatted track", "saved as zeros"},
        {defect_kind::bad_track, "bad track", "saved as zeros"},
        {defect_kind::replaced_track, "replaced track", "saved with the data from the alternate"},
        {defect_kind::alternate_track, "alternate track", "saved as zeros"},
        {defect_kind::misplaced_track, "misnumbered track", "saved where found"},
        {defect_kind::flagged_sector, "bad-block flag", "the data is saved"},
        {defect_kind::missing_sector, "missing sector", "saved as zeros"},
        {defect_kind::correctable_sector, "correctable error", "saved corrected"},
        {defect_kind::bad_sector, "uncorrectable error", "saved as read"},
        {defect_kind::stray_sector, "stray sector", "left out"},
    }};
    std::vector<std::string> sentences;
    for (const loss& entry : losses) {
        const auto is_kind = [&](const media::image_defect& d) { return d.what == entry.kind; };
        const auto first = std::find_if(survey.defects.begin(), survey.defects.end(), is_kind);
        if (const auto count = std::count_if(first, survey.defects.end(), is_kind); count > 0) {
            sentences.push_back(
                fmt::format("a raw image cannot hold {} ({}{}): {}", counted(count, entry.noun),
                            count > 1 ? "first at " : "", first->place(), entry.outcome));
        }
    }
    if (survey.interleaves.upper_bound(1) != survey.interleaves.end()) {
        sentences.push_back(fmt::format(
            "a raw image cannot hold the interleave of {}: give it again when you load the image",
            survey.interleaves.rbegin()->first));
    }
    return sentences;
}

}  // namespace platter::detail
