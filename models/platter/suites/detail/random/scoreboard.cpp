#include <platter/suites/detail/random/scoreboard.h>

#include <fmt/core.h>

#include <algorithm>

namespace platter::detail::traffic {

bytes scoreboard::content(std::uint32_t version, block_run blocks) const {
    constexpr std::size_t address_bytes = 4;
    bytes data(blocks.count * block_bytes_);
    auto next = data.begin();
    for (std::uint32_t lba = blocks.lba; next != data.end(); ++lba) {
        std::uint64_t state = std::uint64_t{version} << 32 | lba;
        for (std::size_t i = 0; i < block_bytes_; ++i) {
            // Knuth's MMIX generator, whose top bits are its best.
            state = state * 6364136223846793005U + 1442695040888963407U;
            *next++ =
                static_cast<std::uint8_t>(i < address_bytes ? lba >> (24 - 8 * i) : state >> 56);
        }
    }
    return data;
}

scoreboard::ticket scoreboard::begin_write(std::uint32_t version, block_run blocks) {
    const ticket oldest_read = reads_.empty() ? not_yet : *reads_.begin();
    ++clock_;
    for (unsigned i = 0; i < blocks.count; ++i) {
        auto& writes = blocks_[blocks.lba + i].writes;
        writes.erase(std::remove_if(writes.begin(), writes.end(),
                                    [&](const auto& each) { return each.replaced < oldest_read; }),
                     writes.end());
        writes.push_back({version, clock_});
    }
    return clock_;
}

void scoreboard::end_write(ticket write, block_run blocks, bool good) {
    ++clock_;
    for (unsigned i = 0; i < blocks.count; ++i) {
        history& block = blocks_[blocks.lba + i];
        for (version_given& each : block.writes) {
            if (each.began == write) {
                each.ended = clock_;
                each.good = good;
            } else if (good && each.ended < write) {
                each.replaced = std::min(each.replaced, clock_);
            }
        }
        if (good) {
            block.original_replaced = std::min(block.original_replaced, clock_);
        }
    }
}

scoreboard::ticket scoreboard::begin_read() {
    reads_.insert(++clock_);
    return clock_;
}

std::optional<std::string> scoreboard::check(ticket read, std::uint32_t lba,
                                             const std::uint8_t* data) {
    history& block = blocks_[lba];
    std::vector<bytes> allowed;
    if (block.original_replaced > read) {
        if (block.original.empty()) {
            if (block.writes.empty()) {
                block.original.assign(data, data + block_bytes_);
            }
            return std::nullopt;
        }
        allowed.push_back(block.original);
    }
    bool may_be_mixed = false;
    for (const version_given& each : block.writes) {
        if (each.replaced > read) {
            allowed.push_back(content(each.version, {lba, 1}));
            may_be_mixed = may_be_mixed || !each.good;
        }
    }
    const auto wrong_in = [&](const bytes& expected) {
        std::vector<std::size_t> places;
        for (std::size_t i = 0; i < block_bytes_; ++i) {
            if (data[i] != expected[i] &&
                !(may_be_mixed &&
                  std::any_of(allowed.begin(), allowed.end(),
                              [&](const bytes& any) { return any[i] == data[i]; }))) {
                places.push_back(i);
            }
        }
        return places;
    };
    const bytes* nearest = nullptr;
    std::vector<std::size_t> wrong;
    for (auto expected = allowed.rbegin(); expected != allowed.rend(); ++expected) {
        std::vector<std::size_t> places = wrong_in(*expected);
        if (places.empty()) {
            return std::nullopt;
        }
        if (nearest == nullptr || places.size() < wrong.size()) {
            nearest = &*expected;
            wrong = std::move(places);
        }
    }
    return fmt::format("byte {} of block {} is {:02X}h, but {:02X}h was {}; {} of its {} bytes {}",
                       wrong.front(), lba, data[wrong.front()], nearest->at(wrong.front()),
                       *nearest == block.original ? "read before" : "written", wrong.size(),
                       block_bytes_, wrong.size() == 1 ? "is wrong" : "are wrong");
}

bool scoreboard::may_be_torn(ticket read, std::uint32_t lba) const {
    const auto block = blocks_.find(lba);
    return block != blocks_.end() &&
           std::any_of(block->second.writes.begin(), block->second.writes.end(),
                       [read](const auto& each) { return !each.good && each.replaced > read; });
}

std::vector<block_run> scoreboard::written(unsigned longest) const {
    std::vector<block_run> runs;
    for (const auto& [lba, block] : blocks_) {
        if (block.writes.empty() || may_be_torn(clock_ + 1, lba)) {
            continue;
        }
        if (runs.empty() || runs.back().lba + runs.back().count != lba ||
            runs.back().count == longest) {
            runs.push_back({lba, 0});
        }
        ++runs.back().count;
    }
    return runs;
}

}  // namespace platter::detail::traffic
