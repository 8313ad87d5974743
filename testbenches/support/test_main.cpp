#include "support/warnings.h"

#include <gtest/gtest.h>
#include <systemc>

#include <iostream>
#include <sys/wait.h>
#include <unistd.h>

namespace {

/// SystemC elaborates once in a process, so when several tests are chosen each gets its own.
class one_process_each : public testing::EmptyTestEventListener {
    static bool passes_alone(const testing::TestInfo& test) {
        const std::string filter =
            std::string("--gtest_filter=") + test.test_suite_name() + "." + test.name();
        const pid_t child = fork();
        if (child == 0) {
            execl("/proc/self/exe", "test", filter.c_str(), "--gtest_brief=1", nullptr);
            _exit(127);
        }
        int status = -1;
        waitpid(child, &status, 0);
        return status == 0;
    }

    void OnTestProgramStart(const testing::UnitTest& all) override {
        if (all.test_to_run_count() < 2) {
            return;
        }
        int failures = 0;
        for (int i = 0; i < all.total_test_suite_count(); ++i) {
            const testing::TestSuite& suite = *all.GetTestSuite(i);
            for (int j = 0; j < suite.total_test_count(); ++j) {
                if (const testing::TestInfo& test = *suite.GetTestInfo(j); test.should_run()) {
                    std::cout << suite.name() << "." << test.name() << "\n" << std::flush;
                    failures += passes_alone(test) ? 0 : 1;
                }
            }
        }
        std::cout << all.test_to_run_count() - failures << " passed, " << failures << " failed\n"
                  << std::flush;
        _exit(failures == 0 ? 0 : 1);
    }
};

}  // namespace

int sc_main(int argc, char** argv) {
    testing::InitGoogleTest(&argc, argv);
    testing::UnitTest::GetInstance()->listeners().Append(new one_process_each);
    platter::test::fail_on_warnings();
    return RUN_ALL_TESTS();
}

int main(int argc, char** argv) {
    setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
    // RapidCheck would otherwise draw a new seed for every run.
    setenv("RC_PARAMS", "seed=1610", 0);
    return sc_core::sc_elab_and_sim(argc, argv);
}
