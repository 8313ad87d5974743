#pragma once

#include <platter/cosim/detail/design.h>

#include <verilated.h>
#include <verilated_vcd_c.h>

/// Compiled only in the programs that platter_add_cosim makes.
namespace platter::cosim::detail {

template <class Storage>
port port_of(const char* name, Storage& storage, unsigned msb, unsigned lsb, side direction) {
    return {name, &storage, std::min<std::size_t>(sizeof storage, 8), msb, lsb, direction};
}

/// A plain C++ model, and not Verilator's SystemC one, so that its time precision need not be the
/// kernel's and its ports need no signals.
template <class Top>
class verilated_design : public design, private VerilatedVcdFile {
public:
    template <class ListPorts>
    explicit verilated_design(ListPorts list_ports) {
        context_.threads(1);
        context_.traceEverOn(true);
        context_.fatalOnError(false);
        top_ = std::make_unique<Top>(&context_, "rtl");
        ports_ = list_ports(*top_);
        for (int power = context_.timeprecision(); power > -12; --power) {
            ps_per_tick_ *= 10;
        }
        for (int power = context_.timeprecision(); power < -12; ++power) {
            ticks_per_ps_ *= 10;
        }
    }

    ~verilated_design() override {
        sink_ = nullptr;
        trace_.reset();
        top_->final();
    }

    const std::vector<port>& ports() const override { return ports_; }

    bool evaluate(duration now) override {
        const std::int64_t ps = now.count();
        context_.time(ps_per_tick_ == 1 ? ps * ticks_per_ps_ : ps / ps_per_tick_);
        top_->eval();
        return !context_.gotFinish();
    }

    bool has_error() const override { return context_.gotError(); }

    void open_trace(std::function<void(std::string_view)> sink) override {
        constexpr int every_level = 99;
        sink_ = std::move(sink);
        trace_ = std::make_unique<VerilatedVcdC>(static_cast<VerilatedVcdFile*>(this));
        top_->trace(trace_.get(), every_level);
        trace_->open("rtl");
        trace_->flush();
    }

    // The sink puts its own times on the changes, and there may be several dumps in an instant.
    void dump() override {
        trace_->dump(++dumps_);
        trace_->flush();
    }

private:
    bool open(const std::string& /*name*/) override { return true; }
    void close() override {}
    ssize_t write(const char* text, ssize_t length) override {
        if (sink_) {
            sink_({text, static_cast<std::size_t>(length)});
        }
        return length;
    }

    VerilatedContext context_;
    std::unique_ptr<Top> top_;
    std::vector<port> ports_;
    std::int64_t ps_per_tick_ = 1;
    std::int64_t ticks_per_ps_ = 1;
    std::function<void(std::string_view)> sink_;
    std::unique_ptr<VerilatedVcdC> trace_;
    std::uint64_t dumps_ = 0;
};

}  // namespace platter::cosim::detail
