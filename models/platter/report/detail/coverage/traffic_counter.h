#pragma once

#include <platter/report/detail/coverage/manual.h>
#include <platter/report/report.h>

#include <array>
#include <memory>

namespace platter::detail {

/// Counts what passes on one bus, and holds that against the manuals of its targets.
class traffic_counter {
public:
    /// A phase of the bus. The first eight are those of scsi::phase.
    enum class stage : std::uint8_t { bus_free = 8, arbitration, selection, reselection, reset };
    static constexpr stage stage_of(scsi::phase kind) { return static_cast<stage>(kind); }

    /// A target that has not been added is taken for a generic disk of this bus.
    explicit traffic_counter(scsi::standard bus, bool wide = false);

    void add_target(unsigned id, device_manual manual);

    /// `target` is none where the lines did not show it.
    void count(std::optional<unsigned> target, stage from, stage to) {
        ++transitions_[is_sasi(target) ? 0 : 1][static_cast<int>(from)][static_cast<int>(to)];
    }
    void count(std::optional<unsigned> target, const bytes& message, bool from_target);
    void count(const command_record& command);
    /// For a bus that is decoded from its lines. `framed` says that they include BSY and SEL.
    void count(const scsi::bus_event& event, bool framed = true);

    std::vector<coverage_point> points() const;

private:
    static constexpr std::size_t stages = 13;
    static constexpr std::size_t no_id = 16;

    struct device {
        device_manual manual;
        /// By opcode, those that succeeded.
        std::array<std::uint64_t, 256> commands{};
        std::uint64_t unknown_commands = 0;
        std::array<std::uint64_t, 256> statuses{};
        /// Out and in, by the first byte, or 256 more than the code of an extended message.
        std::array<std::array<std::uint64_t, 260>, 2> messages{};
        std::map<std::uint32_t, std::uint64_t> senses{};
    };

    std::size_t place_of(std::optional<unsigned> target) const {
        return target && *target < no_id ? *target : sole_target_;
    }
    bool is_sasi(std::optional<unsigned> target) const {
        const auto& known = devices_[place_of(target)];
        return (known ? known->manual : stranger_).is_sasi();
    }
    device& device_at(std::optional<unsigned> target);
    static void count_sense(device& target, const bytes& data);
    static void list(const device& target, std::vector<coverage_point>& out);
    void list_transitions(bool sasi, std::vector<coverage_point>& out) const;

    device_manual stranger_;
    std::array<std::unique_ptr<device>, no_id + 1> devices_;
    /// The ID of the only target that has been added, or no_id.
    std::size_t sole_target_ = no_id;
    unsigned targets_ = 0;
    /// For SASI and for SCSI.
    std::array<std::array<std::array<std::uint64_t, stages>, stages>, 2> transitions_{};
    /// The last decoded event.
    stage last_ = stage::bus_free;
    std::optional<unsigned> last_target_;
    duration last_end_{};
};

}  // namespace platter::detail
