#pragma once

#include <platter/hda/detail/motion_watch.h>
#include <platter/report/detail/cable_records.h>
#include <platter/report/detail/page/phase_owners.h>

#include <bitset>
#include <unordered_map>

namespace platter::detail {

/// The first rows of a table, kept as the page's own text, which is as small as any other form.
class row_list {
public:
    explicit row_list(std::size_t most) : most_(most) {}

    /// Counts one more. Returns false if the list is full, and the row must not be added.
    bool take_place() { return ++count_ <= most_; }
    bool is_full() const { return count_ >= most_; }
    /// A row is its start in ns since the last row's, its length or null, and then `rest`.
    void add(duration start, std::optional<duration> end, std::string_view rest);
    /// As {"cells": [...], "count": all that were offered}.
    void write(std::string& json) const;

private:
    std::size_t most_;
    std::size_t count_ = 0;
    std::int64_t last_start_ = 0;
    std::string cells_;
};

/// The seeks, rotation and sectors of one drive.
class drive_track : public motion_watch {
public:
    explicit drive_track(std::string name) : name_(std::move(name)) {}

    void on_seek(duration start, duration settled, unsigned from, unsigned to) override;
    void on_rotation(duration from, const rotation& turning) override;

    // What a capture shows instead.
    void add(const seek_record& seek);
    void add(const sector_record& sector);
    void add_index(duration time);

    /// Call it once.
    void write(std::string& json);

private:
    struct motion {
        duration start;
        duration settled;
        unsigned from;
        unsigned to;
    };

    void end_seek();

    std::string name_;
    row_list seeks_{250'000};
    row_list rotations_{250'000};
    row_list indexes_{500'000};
    row_list sectors_{500'000};
    std::optional<motion> seek_;
    std::optional<rotation> rotation_;
};

/// What happened when, in bounded memory: past a list's limit, its entries are only counted.
class timeline {
public:
    /// The IDs that have a SASI controller's commands and sense.
    std::bitset<16> controllers;

    void add(const scsi::bus_event& event);
    /// A phase that a capture lacks the lines for, but that must have been. It is not drawn.
    void imply(const scsi::bus_event& event) { follow(event, false); }
    /// The bus's phases end here, or go on after a gap.
    void end_phases(duration now) { owners_.finish(now); }
    /// After its phases.
    void add(const command_record& command);
    /// Adds the drive if it is new.
    drive_track& drive(const std::string& name);

    /// A JSON object. Call it once.
    void write(std::string& json);

private:
    bool is_controller(std::optional<unsigned> id) const {
        return id ? controllers[*id] : controllers.all();
    }
    void follow(const scsi::bus_event& event, bool listed);
    /// The place of a text in words_, so that one that is often used is written once.
    std::size_t word(std::string text);

    row_list phases_{2'000'000};
    row_list commands_{250'000};
    phase_owners owners_;
    std::map<std::string, drive_track> drives_;
    std::vector<std::string> words_{""};
    std::unordered_map<std::string, std::size_t> places_{{"", 0}};
};

}  // namespace platter::detail
