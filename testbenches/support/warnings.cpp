#include "support/warnings.h"

#include <gtest/gtest.h>
#include <systemc>

#include <set>

namespace platter::test {
namespace {

std::set<std::string>& expected_types() {
    static std::set<std::string> types;
    return types;
}

void judge_report(const sc_core::sc_report& message, const sc_core::sc_actions& actions) {
    if (message.get_severity() != sc_core::SC_WARNING) {
        sc_core::sc_report_handler::default_handler(message, actions);
    } else if (expected_types().count(message.get_msg_type()) == 0) {
        ADD_FAILURE() << "SystemC warned: " << message.get_msg_type() << ": " << message.get_msg();
    }
}

}  // namespace

void fail_on_warnings() {
    sc_core::sc_report_handler::set_handler(judge_report);
}

void expect_warnings(const std::string& type) {
    expected_types().insert(type);
    sc_core::sc_report_handler::set_actions(type.c_str(), sc_core::SC_INFO, sc_core::SC_DO_NOTHING);
}

}  // namespace platter::test
