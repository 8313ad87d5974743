#include <platter/base/detail/byte_order.h>
#include <platter/scsi/detail/target/unit_set.h>
#include <platter/scsi/logical_unit.h>

#include <algorithm>

namespace platter::scsi {

cdb_view task::cdb() const {
    return process_.fields();
}

std::optional<unsigned> task::initiator() const {
    return process_.initiator != detail::unnamed_initiator ? std::optional(process_.initiator)
                                                           : std::nullopt;
}

unsigned task::lun() const {
    return process_.lun;
}

std::optional<std::uint8_t> task::tag() const {
    return process_.tag ? std::optional(process_.tag->number) : std::nullopt;
}

void task::send(bytes data) {
    if (const auto room = cdb().allocation_length()) {
        data.resize(std::min<std::size_t>(data.size(), *room - process_.buffer.size()));
    }
    owner_.send(std::move(data));
}

bytes task::receive(std::size_t count) {
    return owner_.receive(count);
}

void task::work(duration length) {
    owner_.work(length);
}

void task::finish(std::uint8_t status) {
    owner_.conclude(status, std::nullopt);
}

void task::fail(const sense_data& why) {
    owner_.conclude(status::check_condition, why);
}

bytes inquiry_data(std::uint8_t device_type, std::string_view vendor, std::string_view product,
                   std::string_view revision, const target_options& options) {
    constexpr std::uint8_t further_bytes = 31;
    const bool scsi2 = options.follows == standard::scsi2;
    const std::uint8_t version = scsi2 ? 2 : 1;
    // WBus16, Sync, Linked and CmdQue.
    const int abilities = (options.wide ? 0x20 : 0) | (options.sync.offset > 0 ? 0x10 : 0) | 0x08 |
                          (options.queue_depth > 0 ? 0x02 : 0);
    bytes data{device_type,   0, version, version,
               further_bytes, 0, 0,       static_cast<std::uint8_t>(scsi2 ? abilities : 0)};
    for (const auto& [text, width] : {std::pair{vendor, 8U}, {product, 16U}, {revision, 4U}}) {
        const std::size_t end = data.size() + width;
        data.insert(data.end(), text.begin(), text.end());
        data.resize(end, ' ');
    }
    return data;
}

bytes capacity_data(std::uint64_t blocks, std::uint32_t block_bytes) {
    const auto last =
        static_cast<std::uint32_t>(std::clamp<std::uint64_t>(blocks, 1, 1ULL << 32) - 1);
    bytes data;
    platter::detail::append_big_endian(data, last, 4);
    platter::detail::append_big_endian(data, block_bytes, 4);
    return data;
}

}  // namespace platter::scsi
