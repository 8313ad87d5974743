#pragma once

#include <platter/core/detail/kernel.h>
#include <platter/report/detail/outcome.h>
#include <platter/scsi/driver.h>
#include <platter/suites/detail/suite_context.h>

namespace platter::detail {

/// What a requirement is tried with. Its functions block, and those that judge throw `verdict`.
class examiner {
public:
    struct verdict {
        requirement_record::result outcome;
        std::string reason;
        /// When it went wrong, if that was before the last command.
        duration time = never;
    };

    examiner(host& from, device_under_test& to, std::size_t step, suite_context& context)
        : host_(from), device_(to), step_(step), context_(context), driver_(*this) {}

    const scsi::initiator_options& host_options() const { return host_.options(); }
    bool is_scsi() const { return host_.standard() != scsi::standard::sasi; }
    std::size_t block_bytes() const { return *device_.block_bytes(0); }
    bool target_checks_parity() const { return context_.devices.checks_parity(device_.id()); }
    unsigned target() const { return device_.id(); }
    /// The place in the run's commands of the last that it had sent by this time.
    std::optional<std::size_t> command_at(duration time) const;
    /// An ID that no device has.
    std::optional<unsigned> free_id() const;

    scsi::command command(bytes cdb, bytes data = {}) const;
    /// Fails if it has not ended in time, and then resets the bus.
    scsi::result send(const scsi::command& order);
    /// The same for a command in which our host breaks a rule on purpose.
    scsi::result provoke(const scsi::command& order);
    /// Fails unless it ends with this status and COMMAND COMPLETE. Returns its data.
    bytes expect(const scsi::command& order, std::uint8_t status = scsi::status::good);
    /// Fails unless Request Sense gives its key on SCSI, or its code on SASI.
    void expect_sense(const scsi::sense_data& cause);
    void reset_bus() const { host_.initiator().reset_bus(); }

    /// Brings the target to a known state, with no unit attention, after whatever came before.
    void make_ready();

    static void require(bool holds, const std::string& reason);
    static void skip_unless(bool applies, const std::string& reason);

private:
    /// It retries nothing, since each requirement judges the first answer.
    class suite_driver : public scsi::driver {
    public:
        explicit suite_driver(examiner& owner);

    private:
        void transmit(scsi::command order, std::function<void(scsi::result)> done) override;
        void on_handled(const bytes& cdb, const scsi::result& outcome) override;

        examiner& owner_;
    };

    void record(unsigned target_id, const bytes& cdb, const scsi::result& outcome);
    /// Records it, and fails if it hung.
    void take(unsigned target_id, const scsi::reply& ended);

    host& host_;
    device_under_test& device_;
    std::size_t step_;
    suite_context& context_;
    kernel_clock clock_;
    /// By their starts.
    std::map<duration, std::size_t> sent_;
    suite_driver driver_;
};

struct requirement {
    std::string_view id;
    std::string_view statement;
    /// Empty where it does not apply to that bus.
    std::string_view scsi_source;
    std::string_view sasi_source;
    void (*test)(examiner&);
};

/// Those that SASI has too, and those of SCSI alone.
std::vector<requirement> common_requirements();
std::vector<requirement> scsi_requirements();

}  // namespace platter::detail
