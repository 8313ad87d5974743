#include <platter/base/detail/text.h>
#include <platter/base/error.h>
#include <platter/core/detail/cable.h>

#include <fmt/core.h>

namespace platter::detail {

class cable::line_signal {
public:
    virtual ~line_signal() = default;
    /// Gives the signal the value of these lines, and fires its events. Update phase only.
    virtual void settle(line_set asserted) = 0;
    /// The same, with what its tap has written.
    virtual void settle_driver() = 0;
};

class cable::resolver : public sc_core::sc_prim_channel {
public:
    explicit resolver(cable& owner) : sc_prim_channel("resolver"), owner_(owner) {}
    using sc_prim_channel::request_update;

private:
    void update() override { owner_.resolve(); }

    cable& owner_;
};

template <class Value>
class cable::typed_signal : public sc_core::sc_signal<Value>, public line_signal {
public:
    typed_signal(const char* name, const line_group& group, cable& owner, tap* driver)
        : sc_core::sc_signal<Value>(name, static_cast<Value>(group.levels(0))),
          mask_(group.mask),
          shift_(group.shift()),
          polarity_(group.active_low() ? group.mask : 0),
          owner_(owner),
          driver_(driver) {}

    void write(const Value& value) override {
        if (driver_ == nullptr) {
            report_misuse(fmt::format("{} senses a cable, and cannot be written", this->name()));
        }
        const line_set asserted = ((static_cast<line_set>(value) << shift_) ^ polarity_) & mask_;
        if ((driver_->written & mask_) != asserted) {
            driver_->written = (driver_->written & ~mask_) | asserted;
            owner_.written_.push_back(this);
            owner_.resolver_->request_update();
        }
    }

    void settle(line_set asserted) override {
        this->m_new_val = static_cast<Value>(((asserted ^ polarity_) & mask_) >> shift_);
        sc_core::sc_signal<Value>::update();
    }

    void settle_driver() override { settle(driver_->written); }

private:
    line_set mask_;
    unsigned shift_;
    line_set polarity_;
    cable& owner_;
    tap* driver_;
};

template <class Value>
sc_core::sc_signal<Value>& cable::signal_maker::make(std::string_view name) const {
    const line_group group = owner_.find_lines(name);
    signal_list& sensors = owner_.propagates_ ? place_.sensors : owner_.shared_sensors_;
    auto& slot = (drives_ ? place_.drivers : sensors)[owner_.timing_[group.shift()].group];
    if (!slot) {
        const std::string stem =
            fmt::format("{}_{}_{}", owner_.basename(), drives_ ? "drive" : "sense", name);
        slot = std::make_unique<typed_signal<Value>>(sc_core::sc_gen_unique_name(stem.c_str()),
                                                     group, owner_, drives_ ? &place_ : nullptr);
    }
    return static_cast<typed_signal<Value>&>(*slot);
}

sc_core::sc_signal<bool>& cable::signal_maker::bit(std::string_view name) const {
    return make<bool>(name);
}

sc_core::sc_signal<std::uint32_t>& cable::signal_maker::word(std::string_view name) const {
    return make<std::uint32_t>(name);
}

cable::cable(const sc_core::sc_module_name& /*name*/, std::vector<line_group> groups,
             const cable_options& options)
    : groups_(std::move(groups)),
      propagates_(options.delay > 0ns || options.skew > 0ns),
      resolver_(std::make_unique<resolver>(*this)),
      shared_sensors_(groups_.size()) {
    for (std::size_t index = 0; index < groups_.size(); ++index) {
        const line_group& group = groups_[index];
        for (unsigned line = group.shift(); line < group.shift() + group.width(); ++line) {
            timing_[line].group = index;
            timing_[line].delay = options.delay + (group.skewed ? options.skew : 0ns);
            delayed_ |= timing_[line].delay > 0ns ? line_set{1} << line : 0;
        }
    }
    SC_HAS_PROCESS(cable);
    SC_METHOD(land);
    sensitive << arrival_;
    dont_initialize();
}

cable::~cable() = default;

cable::tap& cable::add_tap(const std::string& device) {
    tap& added = *taps_.emplace_back(std::make_unique<tap>());
    added.device = device;
    added.drivers.resize(groups_.size());
    added.sensors.resize(groups_.size());
    return added;
}

line_group cable::find_lines(std::string_view name) const {
    names known;
    for (const line_group& group : groups_) {
        if (group.name == name) {
            return group;
        }
        for (unsigned bit = 0; group.width() > 1 && bit < group.width(); ++bit) {
            if (name == fmt::format("{}[{}]", group.name, bit)) {
                return {group.name, line_set{1} << (group.shift() + bit), group.skewed};
            }
        }
        known.push_back(group.name);
    }
    throw input_error(fmt::format("unknown line {}; {}", in_quotes(name), suggest(name, known)));
}

void cable::set_defect(const std::shared_ptr<defect>& flaw, bool active) {
    defects_.set(flaw, active);
    forced_ = forced_asserted_ = inverted_ = 0;
    for (line_timing& timing : timing_) {
        timing.extra = 0ns;
    }
    for (const auto& each : defects_.values()) {
        inverted_ |= each->inverted ? each->mask : 0;
        if (each->forced) {
            forced_ |= each->mask;
            forced_asserted_ = (forced_asserted_ & ~each->mask) | *each->forced;
        }
        for (line_set left = each->extra_delay ? each->mask : 0; left != 0; left &= left - 1) {
            timing_[__builtin_ctz(left)].extra = *each->extra_delay;
            delayed_ |= each->mask;
        }
    }
    resolver_->request_update();
}

void cable::launch(tap& source, line_set changed, duration now) {
    for (; changed != 0; changed &= changed - 1) {
        const int line = __builtin_ctz(changed);
        line_timing& timing = timing_[line];
        // An edge never overtakes one that left while the line was slower.
        timing.last_arrival = std::max(timing.last_arrival, now + timing.delay + timing.extra);
        in_flight_.emplace(timing.last_arrival,
                           flight{&source, line_set{1} << line, source.driven});
    }
    arrival_.notify(clock_.until(in_flight_.begin()->first));
}

void cable::land() {
    resolver_->request_update();
}

void cable::resolve() {
    const duration time = now();
    for (cable_observer* observer : before_) {
        observer->on_cable(time);
    }
    for (line_signal* signal : written_) {
        signal->settle_driver();
    }
    written_.clear();

    if (!in_flight_.empty()) {
        const auto due = in_flight_.upper_bound(time);
        for (auto edge = in_flight_.begin(); edge != due; ++edge) {
            const auto [source, mask, asserted] = edge->second;
            source->arrived = (source->arrived & ~mask) | (asserted & mask);
        }
        in_flight_.erase(in_flight_.begin(), due);
        clock_.schedule(arrival_, in_flight_.empty() ? never : in_flight_.begin()->first);
    }
    line_set everyone = 0;
    for (const auto& source : taps_) {
        const line_set changed = std::exchange(source->driven, source->written) ^ source->written;
        source->arrived ^= changed & ~delayed_;
        if ((changed & delayed_) != 0) {
            launch(*source, changed & delayed_, time);
        }
        everyone |= source->arrived;
    }

    const auto deliver = [this](const signal_list& sensors, line_set& sensed, line_set asserted) {
        for (line_set changed = std::exchange(sensed, asserted) ^ asserted; changed != 0;) {
            const std::size_t group = timing_[__builtin_ctz(changed)].group;
            if (sensors[group]) {
                sensors[group]->settle(asserted);
            }
            changed &= ~groups_[group].mask;
        }
    };
    if (propagates_ && !taps_.empty()) {
        for (const auto& receiver : taps_) {
            line_set here = receiver->driven;
            for (const auto& source : taps_) {
                here |= source == receiver ? 0 : source->arrived;
            }
            deliver(receiver->sensors, receiver->sensed, with_faults(here));
        }
        lines_ = taps_.front()->sensed;
    } else {
        deliver(shared_sensors_, lines_, with_faults(everyone));
    }
    for (cable_observer* observer : after_) {
        observer->on_cable(time);
    }
}

}  // namespace platter::detail
