#include <platter/report/detail/coverage/points.h>
#include <platter/scsi/detail/initiator/host_adapter.h>
#include <platter/system/detail/run/run_coverage.h>

namespace platter::detail {

class run_coverage::host_watch : public scsi::detail::dialogue::observer {
public:
    host_watch(host& station, traffic_counter& counter) : host_(station), counter_(counter) {
        station.initiator().internals().observe(this);
    }

    void on_call(unsigned target, bool by_target) override {
        target_ = target;
        resets_ = host_.initiator().resets();
        last_ = by_target || host_.options().arbitrate ? stage::arbitration : stage::bus_free;
        go_to(by_target ? stage::reselection : stage::selection);
    }
    void on_phase(scsi::phase kind) override { go_to(traffic_counter::stage_of(kind)); }
    void on_message(const bytes& message, bool from_target) override {
        counter_.count(target_, message, from_target);
    }
    void on_end() override {
        go_to(host_.initiator().resets() != resets_ ? stage::reset : stage::bus_free);
    }

private:
    using stage = traffic_counter::stage;

    void go_to(stage next) { counter_.count(target_, std::exchange(last_, next), next); }

    host& host_;
    traffic_counter& counter_;
    unsigned target_ = 0;
    std::uint64_t resets_ = 0;
    stage last_ = stage::bus_free;
};

run_coverage::run_coverage(testbed& system) : system_(system), counter_(system.standard()) {
    for (const auto& device : system.targets()) {
        counter_.add_target(device->id(), device->manual());
    }
    if (!system.has_rtl_host()) {
        for (const auto& station : system.hosts()) {
            watches_.push_back(std::make_unique<host_watch>(*station, counter_));
        }
    }
}

run_coverage::~run_coverage() = default;

void run_coverage::add(const scsi::bus_event& event) {
    if (watches_.empty()) {
        counter_.count(event);
    }
}

void run_coverage::finish(report& results) {
    results.coverage = counter_.points();
    std::vector<const verify::rule_table*> tables{&scsi::rules_of(system_.standard())};
    for (const auto& device : system_.targets()) {
        const device_manual& manual = device->manual();
        if (manual.cable_rules != nullptr) {
            tables.push_back(manual.cable_rules);
        }
        for (const auto& [name, count] : device->cache_outcomes()) {
            results.coverage.push_back({"cache", manual.name + " " + std::string(name), count});
        }
    }
    add_rule_coverage(results, tables);
}

}  // namespace platter::detail
