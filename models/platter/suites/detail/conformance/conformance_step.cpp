#include <platter/suites/detail/conformance/conformance_step.h>
#include <platter/suites/detail/conformance/examiner.h>

#include <fmt/core.h>

namespace platter::detail {
namespace {

/// Tries each requirement in turn, in a thread of its own.
class conformance_step : public timed_module, public step {
public:
    conformance_step(const sc_core::sc_module_name& /*name*/, std::size_t number,
                     suite_context& context, host& from, device_under_test& to)
        : number_(number), context_(context), examiner_(from, to, number, context) {
        SC_HAS_PROCESS(conformance_step);
        SC_THREAD(run);
        set_stack_size(thread_stack_bytes);
    }

    void start(callback done) override {
        done_ = std::move(done);
        started_.notify(sc_core::SC_ZERO_TIME);
    }

private:
    void run() {
        clock_.await(started_, never, [this] { return done_ != nullptr; });
        for (const auto& list : {common_requirements(), scsi_requirements()}) {
            for (const requirement& each : list) {
                try_one(each);
            }
        }
        done_();
        // SystemC does not tell the sanitizers when a thread ends.
        sc_core::wait();
    }

    void try_one(const requirement& each) {
        const std::string_view source = examiner_.is_scsi() ? each.scsi_source : each.sasi_source;
        if (source.empty()) {
            return;
        }
        examiner::verdict judged{requirement_record::result::passed, ""};
        const std::size_t violations_before = context_.findings.violations().size();
        try {
            examiner_.make_ready();
            each.test(examiner_);
            clock_.sleep(200us);
            require_no_violation_since(violations_before);
        } catch (const examiner::verdict& other) {
            judged = other;
        }
        const bool failed = judged.outcome == requirement_record::result::failed;
        context_.results.requirements.push_back(
            {number_, std::string(each.id), std::string(each.statement), std::string(source),
             judged.outcome, judged.reason, examiner_.target(),
             failed ? examiner_.command_at(judged.time) : std::nullopt});
    }

    void require_no_violation_since(std::size_t first) const {
        const std::vector<verify::violation>& all = context_.findings.violations();
        for (std::size_t i = first; i < all.size(); ++i) {
            if (!all[i].waived && all[i].level != verify::severity::warning) {
                throw examiner::verdict{requirement_record::result::failed,
                                        fmt::format("{} broke {}", all[i].device, all[i].rule),
                                        all[i].time};
            }
        }
    }

    std::size_t number_;
    suite_context& context_;
    examiner examiner_;
    callback done_;
    sc_core::sc_event started_;
};

}  // namespace

std::unique_ptr<step> make_conformance_step(std::size_t number, suite_context& context, host& from,
                                            device_under_test& to) {
    return std::make_unique<conformance_step>(sc_core::sc_gen_unique_name("conformance"), number,
                                              context, from, to);
}

}  // namespace platter::detail
