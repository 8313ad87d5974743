#pragma once

#include <platter/base/bytes.h>

#include <map>
#include <optional>
#include <set>

namespace platter::detail::traffic {

struct block_run {
    std::uint32_t lba = 0;
    unsigned count = 0;

    bool holds(std::uint32_t block) const { return block >= lba && block - lba < count; }
};

/// Knows what each block of one disk may hold, from nothing but the commands that were sent to it.
/// Commands that are under way together may take effect in any order.
class scoreboard {
public:
    /// When a command began, as a count of events.
    using ticket = std::uint64_t;

    explicit scoreboard(std::size_t block_bytes) : block_bytes_(block_bytes) {}

    /// What a write of this version puts there. Each block starts with its address.
    bytes content(std::uint32_t version, block_run blocks) const;

    ticket begin_write(std::uint32_t version, block_run blocks);
    /// Unless it was `good`, each of its bytes may have been written or not.
    void end_write(ticket write, block_run blocks, bool good);

    ticket begin_read();
    /// What is wrong with a block that a read has returned, if anything. A block that has not been
    /// written must hold what it did when it was first read.
    std::optional<std::string> check(ticket read, std::uint32_t lba, const std::uint8_t* data);
    /// A write of the block has been cut short, and no later one has made up for that.
    bool may_be_torn(ticket read, std::uint32_t lba) const;
    void end_read(ticket read) { reads_.erase(read); }

    /// The blocks that have been written and cannot be torn, in runs of at most `longest`.
    std::vector<block_run> written(unsigned longest) const;

private:
    static constexpr ticket not_yet = UINT64_MAX;

    struct version_given {
        std::uint32_t version = 0;
        ticket began = 0;
        ticket ended = not_yet;
        /// When a good write ended that had begun after this one ended.
        ticket replaced = not_yet;
        bool good = false;
    };
    struct history {
        std::vector<version_given> writes;
        /// What it held before them. Empty until that has been read.
        bytes original;
        ticket original_replaced = not_yet;
    };

    std::size_t block_bytes_;
    ticket clock_ = 0;
    std::map<std::uint32_t, history> blocks_;
    std::set<ticket> reads_;
};

}  // namespace platter::detail::traffic
