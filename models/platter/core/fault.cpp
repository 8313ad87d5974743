#include <platter/core/detail/kernel.h>
#include <platter/core/fault.h>

#include <algorithm>

namespace platter {

fault_injector::fault_injector(const sc_core::sc_module_name& name) : sc_module(name) {
    SC_HAS_PROCESS(fault_injector);
    SC_METHOD(advance);
    sensitive << timer_;
}

void fault_injector::inject(fault what, const fault_schedule& when) {
    entries_.push_back({std::move(what), when});
    if (sc_core::sc_is_running()) {
        advance();
    }
}

duration fault_injector::next_change() const {
    duration next = never;
    for (const entry& item : entries_) {
        next = std::min(next, item.due);
    }
    return next;
}

void fault_injector::note_command() {
    for (entry& item : entries_) {
        if (item.when.at_command && (*item.when.at_command)-- <= 1) {
            item.when.at_command.reset();
        }
    }
    advance();
}

void fault_injector::note_block(const block_address& block) {
    for (entry& item : entries_) {
        if (!item.when.at_command && item.when.at_block == block) {
            item.when.at_block.reset();
        }
    }
    advance();
}

void fault_injector::note_attempt(const block_address& block, bool is_write) {
    for (entry& item : entries_) {
        std::optional<read_limit>& limit = item.when.reads;
        if (item.active && limit && limit->block == block && (limit->counts_writes || !is_write) &&
            limit->count-- <= 1) {
            item.due = 0ns;
        }
    }
    advance();
}

void fault_injector::advance() {
    if (entries_.empty()) {
        return;
    }
    const detail::kernel_clock clock;
    const duration now = clock.now();
    for (auto item = entries_.begin(); item != entries_.end();) {
        if (!item->active && item->due == never && !item->when.at_command && !item->when.at_block) {
            item->due = now + item->when.after;
        }
        if (!item->active && item->due <= now) {
            item->active = true;
            item->due = item->when.lasts ? now + *item->when.lasts : never;
            item->what(true);
        }
        const bool ends = item->active && item->due <= now;
        if (ends) {
            item->what(false);
        }
        const bool permanent = item->active && item->due == never && !item->when.reads;
        item = ends || permanent ? entries_.erase(item) : std::next(item);
    }
    clock.schedule(timer_, next_change());
}

}  // namespace platter
