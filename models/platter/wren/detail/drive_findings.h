#pragma once

#include <platter/verify/detail/meter.h>

namespace platter::wren::detail {

/// What one of our drives knows and the lines cannot show. The drive makes these findings itself,
/// and the checker neither sees them nor is swayed by them.
class drive_findings {
public:
    /// Where they are to go, and whom they name. It must outlive this object's last finding.
    struct destination {
        std::optional<platter::detail::rule_book> book;
        const std::string& controller;
    };

    explicit drive_findings(std::string drive) : drive_(std::move(drive)) {}

    /// While `place` has no book, a read across a splice is only a "platter/violation" warning.
    void send_to(const destination& place, std::string name_on_cables);

    /// A read has met a write splice, or has ended without meeting one.
    void on_read(duration time, bool crossed_splice);
    /// A read has ended in which a whole PLO sync field gave no lock.
    void on_overdue_lock(duration time, duration waited);

private:
    struct rules {
        platter::detail::meter read_across_splice;
        platter::detail::meter read_clock_valid;
    };

    /// Null with no book.
    rules* open_rules();

    std::string drive_;
    const destination* place_ = nullptr;
    std::string name_on_cables_;
    std::optional<rules> rules_;
};

}  // namespace platter::wren::detail
