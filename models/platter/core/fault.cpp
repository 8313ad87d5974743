#include <platter/core/detail/kernel.h>
#include <platter/core/fault.h>

#include <algorithm>

namespace platter {
namespace {

std::uint64_t key_of(const block_address& block) {
    return std::uint64_t{block.lun} << 32 | block.lba;
}

}  // namespace

fault_injector::fault_injector(const sc_core::sc_module_name& name) : sc_module(name) {
    SC_HAS_PROCESS(fault_injector);
    SC_METHOD(advance);
    sensitive << timer_;
}

void fault_injector::inject(fault what, const fault_schedule& when) {
    const number which = injected_++;
    entries_.emplace(which, entry{std::move(what), when});
    if (when.at_command) {
        by_command_.emplace(commands_ + *when.at_command, which);
    } else {
        await_block(which);
    }
    if (sc_core::sc_is_running()) {
        advance();
    }
}

duration fault_injector::next_change() const {
    return by_time_.empty() ? never : by_time_.begin()->first;
}

void fault_injector::note_command() {
    ++commands_;
    while (!by_command_.empty() && by_command_.begin()->first <= commands_) {
        await_block(by_command_.extract(by_command_.begin()).mapped());
    }
    advance();
}

void fault_injector::note_block(const block_address& block) {
    const std::uint64_t key = key_of(block);
    for (auto each = by_block_.lower_bound({key, 0}); each != by_block_.end() && each->first == key;
         each = by_block_.erase(each)) {
        await_time(each->second);
    }
    advance();
}

void fault_injector::note_attempt(const block_address& block, bool is_write) {
    const std::uint64_t key = key_of(block);
    for (auto each = by_reads_.lower_bound({key, 0}); each != by_reads_.end() && each->first == key;
         ++each) {
        read_limit& limit = *entries_.at(each->second).when.reads;
        if ((limit.counts_writes || !is_write) && limit.count-- <= 1) {
            set_due(each->second, 0ns);
        }
    }
    advance();
}

void fault_injector::await_block(number which) {
    if (const auto& block = entries_.at(which).when.at_block) {
        by_block_.emplace(key_of(*block), which);
    } else {
        await_time(which);
    }
}

void fault_injector::await_time(number which) {
    const duration now = sc_core::sc_is_running() ? detail::kernel_clock().now() : 0ns;
    set_due(which, now + entries_.at(which).when.after);
}

void fault_injector::set_due(number which, duration due) {
    by_time_.erase({std::exchange(entries_.at(which).due, due), which});
    if (due != never) {
        by_time_.emplace(due, which);
    }
}

// A fault's function may call any member, so no place in a list is held across it.
void fault_injector::advance() {
    if (entries_.empty()) {
        return;
    }
    const detail::kernel_clock clock;
    const duration now = clock.now();
    while (next_change() <= now || !ripe_.empty()) {
        if (next_change() <= now) {
            ripe_.insert(by_time_.extract(by_time_.begin()).value().second);
        } else if (const number which = ripe_.extract(ripe_.begin()).value();
                   entries_.at(which).active) {
            end(which);
        } else {
            begin(which, now);
        }
    }
    clock.schedule(timer_, next_change());
}

void fault_injector::begin(number which, duration now) {
    entry& item = entries_.at(which);
    item.active = true;
    set_due(which, item.when.lasts ? now + *item.when.lasts : never);
    if (item.when.reads) {
        by_reads_.emplace(key_of(item.when.reads->block), which);
    }
    if (item.when.reads || item.when.lasts) {
        item.what(true);
    } else {
        entries_.extract(which).mapped().what(true);
    }
}

void fault_injector::end(number which) {
    set_due(which, never);
    const auto held = entries_.extract(which);
    if (const auto& reads = held.mapped().when.reads) {
        by_reads_.erase({key_of(reads->block), which});
    }
    held.mapped().what(false);
}

}  // namespace platter
