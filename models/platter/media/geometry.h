#pragma once

#include <string>

namespace platter::media {

struct geometry {
    unsigned cylinders = 0;
    unsigned heads = 0;
    unsigned rpm = 3600;
};

struct track_address {
    unsigned cylinder = 0;
    unsigned head = 0;

    bool operator==(const track_address& other) const {
        return cylinder == other.cylinder && head == other.head;
    }
    bool operator!=(const track_address& other) const { return !(*this == other); }
};

/// How sectors become tracks.
struct sector_layout {
    /// The name of a shipped track format, or the path of a file that holds one.
    std::string format = "shugart-1610-3";
    unsigned sector_bytes = 512;
    unsigned interleave = 1;
};

}  // namespace platter::media
