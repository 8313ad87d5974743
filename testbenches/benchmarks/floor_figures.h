#pragma once

#include "floor_meter.h"

namespace platter::bench {

/// With every link at pins, and the checkers on.
std::vector<figure> pin_figures();
/// With every link at tlm.
std::vector<figure> tlm_figures();

/// One host and so many embedded drives of one model, of which the first has data.img.
inline json scsi_system(const char* bus, const json& host, const char* model, unsigned drives = 1) {
    json targets = json::array();
    for (unsigned id = 0; id < drives; ++id) {
        targets.push_back({{"model", model}, {"id", id}});
    }
    targets[0]["image"] = "data.img";
    return {{"bus", bus}, {"hosts", json::array({host})}, {"targets", targets}};
}

/// A host that agrees on 10 million transfers a second.
inline json fast_host(bool wide) {
    return {{"disconnect", true}, {"wide", wide}, {"sync", {{"period_ns", 100}, {"offset", 15}}}};
}

inline json read_step(std::size_t lba, std::size_t blocks) {
    return {{"read", {{"lba", lba}, {"blocks", blocks}}}};
}

inline json one_step(const json& system, const json& step) {
    return {{"system", system}, {"steps", json::array({step})}};
}

}  // namespace platter::bench
