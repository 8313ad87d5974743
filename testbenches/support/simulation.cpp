#include "support/simulation.h"

namespace platter::test {
namespace {

class test_thread : public sc_core::sc_module {
public:
    test_thread(const sc_core::sc_module_name& /*name*/, std::function<void()> body)
        : body_(std::move(body)) {
        SC_HAS_PROCESS(test_thread);
        SC_THREAD(run);
        set_stack_size(4 * detail::thread_stack_bytes);
    }

    bool finished = false;

private:
    void run() {
        body_();
        finished = true;
        sc_core::sc_pause();
        // SystemC does not tell the sanitizers when a thread ends, and they then scan its stack.
        sc_core::wait();
    }

    std::function<void()> body_;
};

}  // namespace

std::string level_name(const testing::TestParamInfo<level>& chosen) {
    return chosen.param == level::pins ? "pins" : "tlm";
}

void simulate(std::function<void()> body, duration limit) {
    const test_thread thread("test", std::move(body));
    sc_core::sc_start(detail::kernel_clock().span(limit), sc_core::SC_EXIT_ON_STARVATION);
    EXPECT_TRUE(thread.finished) << "the test was still waiting at " << to_string(now());
}

}  // namespace platter::test
