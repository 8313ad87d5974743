#pragma once

#include <platter/scsi/driver.h>

#include <memory>

namespace platter::scsi {

/// One call of make_ready(). It sends its commands in turn, and starts again after a failure that
/// will pass. Its callbacks keep it alive.
class driver::preparation : public std::enable_shared_from_this<preparation> {
public:
    preparation(driver& owner, std::vector<command> commands, std::function<void(readiness)> done);

    void begin_try();

private:
    /// It sends one START UNIT of its own at most.
    enum class motor : std::uint8_t { untried, starting, tried };

    void send(command order);
    void on_success(reply ended);
    void on_failure(reply ended);
    void finish(reply ended);

    driver& owner_;
    std::vector<command> commands_;
    std::function<void(readiness)> done_;
    std::uint64_t aborts_;
    unsigned tries_ = 0;
    motor motor_ = motor::untried;
    readiness found_;
};

}  // namespace platter::scsi
