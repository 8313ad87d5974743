#pragma once

/// How a cable sets its signals in the update phase. Only cable.cpp includes this.

#include <platter/core/detail/cable_signals.h>

namespace platter::detail {

#ifdef PLATTER_PORTABLE_SYSTEMC

/// Keeps its value and events itself, as IEEE 1666 gives no way to set those of an sc_signal
/// without another delta cycle.
template <class Value>
class own_value_signal : public sc_core::sc_signal<Value> {
public:
    own_value_signal(const char* name, Value initial)
        : sc_core::sc_signal<Value>(name, initial), value_(initial) {}

    const Value& read() const override { return value_; }
    const sc_core::sc_event& value_changed_event() const override { return changed_; }
    const sc_core::sc_event& default_event() const override { return changed_; }
    bool event() const override { return changed_.triggered(); }
    void print(std::ostream& out) const override { out << value_; }

protected:
    /// The kernel's own names for events can clash at the top of the hierarchy.
    std::string name_for(const char* event) const { return this->basename() + std::string(event); }

    void set(Value value, std::uint64_t /*stamp*/) {
        value_ = value;
        changed_.notify(sc_core::SC_ZERO_TIME);
    }

private:
    Value value_;
    sc_core::sc_event changed_{name_for("_changed").c_str()};
};

template <class Value>
class settable_signal : public own_value_signal<Value> {
public:
    using own_value_signal<Value>::own_value_signal;
};

template <>
class settable_signal<bool> : public own_value_signal<bool> {
public:
    using own_value_signal::own_value_signal;

    const sc_core::sc_event& posedge_event() const override { return rose_; }
    const sc_core::sc_event& negedge_event() const override { return fell_; }
    bool posedge() const override { return event() && read(); }
    bool negedge() const override { return event() && !read(); }

    /// reset_signal_is() hears only of sc_signal's own value, so that follows a delta cycle later.
    void serve_resets() {
        follower_ =
            std::make_unique<follower>(sc_core::sc_gen_unique_name("reset_follower"), *this);
    }

protected:
    void invert(std::uint64_t stamp) {
        set(!read(), stamp);
        (read() ? rose_ : fell_).notify(sc_core::SC_ZERO_TIME);
    }

private:
    class follower : public sc_core::sc_module {
    public:
        follower(const sc_core::sc_module_name& /*name*/, settable_signal& line) : line_(line) {
            SC_HAS_PROCESS(follower);
            SC_METHOD(follow);
            sensitive << line.value_changed_event();
        }

    private:
        void follow() { line_.sc_core::sc_signal<bool>::write(line_.read()); }

        settable_signal& line_;
    };

    sc_core::sc_event rose_{name_for("_rose").c_str()};
    sc_core::sc_event fell_{name_for("_fell").c_str()};
    std::unique_ptr<follower> follower_;
};

#else

/// Does what Accellera's sc_signal::update() does without its calls into the kernel, which cost
/// more than the work. `stamp` is the kernel's, of this update phase.
template <class Value>
class settable_signal : public sc_core::sc_signal<Value> {
public:
    using sc_core::sc_signal<Value>::sc_signal;

    void serve_resets() {}

protected:
    void set(Value value, std::uint64_t stamp) {
        this->m_cur_val = this->m_new_val = value;
        this->m_change_stamp = stamp;
        this->notify_next_delta(this->m_change_event_p);
    }

    void invert(std::uint64_t stamp) {
        const bool level = !this->m_cur_val;
        if (this->m_reset_p != nullptr) {
            this->m_new_val = level;
            sc_core::sc_signal<bool>::update();
            return;
        }
        set(level, stamp);
        this->notify_next_delta(level ? this->m_posedge_event_p : this->m_negedge_event_p);
    }
};

#endif

/// One line or group of lines of a cable.
template <class Value>
class line_signal : public settable_signal<Value> {
public:
    line_signal(const char* name, const line_group& group)
        : settable_signal<Value>(name, static_cast<Value>(group.levels(0))),
          mask_(group.mask),
          shift_(group.shift()),
          polarity_(group.active_low() ? group.mask : 0) {}

    line_set mask() const { return mask_; }

    /// For one line, which has changed.
    void toggle(std::uint64_t stamp) { this->invert(stamp); }
    /// For a group, of which some line has changed.
    void settle(line_set asserted, std::uint64_t stamp) {
        this->set(((asserted ^ polarity_) & mask_) >> shift_, stamp);
    }

protected:
    line_set lines_of(Value value) const {
        return ((static_cast<line_set>(value) << shift_) ^ polarity_) & mask_;
    }

private:
    line_set mask_;
    unsigned shift_;
    line_set polarity_;
};

[[gnu::always_inline]] inline void signal_bank::settle(line_set changed, line_set asserted,
                                                       std::uint64_t stamp) const {
    for (line_set left = changed & word_lines_; left != 0;) {
        line_signal<std::uint32_t>& word = *word_of_[__builtin_ctz(left)];
        word.settle(asserted, stamp);
        left &= ~word.mask();
    }
    for (line_set left = changed & bit_lines_; left != 0; left &= left - 1) {
        bits_[__builtin_ctz(left)]->toggle(stamp);
    }
}

[[gnu::always_inline]] inline void signal_bank::settle_with(const signal_bank& other,
                                                            line_set changed, line_set asserted,
                                                            line_set others_asserted,
                                                            std::uint64_t stamp) const {
    for (line_set left = changed & word_lines_; left != 0;) {
        const unsigned line = __builtin_ctz(left);
        left &= ~word_of_[line]->mask();
        word_of_[line]->settle(asserted, stamp);
        other.word_of_[line]->settle(others_asserted, stamp);
    }
    for (line_set left = changed & bit_lines_; left != 0; left &= left - 1) {
        const unsigned line = __builtin_ctz(left);
        bits_[line]->toggle(stamp);
        other.bits_[line]->toggle(stamp);
    }
}

}  // namespace platter::detail
