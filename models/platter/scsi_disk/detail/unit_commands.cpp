#include <platter/base/detail/byte_order.h>
#include <platter/scsi_disk/detail/executor.h>

// The commands that leave the medium alone.
namespace platter::scsi_disk::detail {
namespace {

constexpr std::size_t buffer_header_bytes = 4;

}  // namespace

// CDC 77738386 §13.2.2 and §13.2.5
void executor::request_sense() {
    const sense found =
        task_->lun == 0 ? unit_.hosts.take_sense(task_->initiator) : cause::invalid_lun;
    send(found.encoded(), field(4, 1) == 0 ? 4 : field(4, 1));
}

void executor::inquiry() {
    constexpr std::uint8_t not_present = 0x7f;
    bytes data = unit_.data.inquiry;
    if (task_->lun != 0) {
        data[0] = not_present;
    }
    send(std::move(data), field(4, 1));
}

void executor::mode_select() {
    if (field(4, 1) != 0 && unit_.modes.select(receive(field(4, 1)), flag(1, 0))) {
        unit_.channel.stop();
        unit_.hosts.raise_attention_for_others(task_->initiator, cause::modes_changed);
    }
}

void executor::mode_sense() {
    const std::uint8_t choice = task_->cdb[2];
    send(unit_.modes.report(choice >> 6, choice & page_code_bits, unit_.disk.layout()),
         field(4, 1));
}

unsigned executor::reserved_party() const {
    const bool third_party = flag(1, 4);
    if (third_party && task_->initiator == unnamed_initiator) {
        fail(cause::invalid_cdb_field);
    }
    return third_party ? field(1, 1) >> 1 & 7 : task_->initiator;
}

void executor::reserve() {
    auto& claim = unit_.hosts.reservation;
    if (claim && claim->maker != task_->initiator) {
        outcome_ = status::reservation_conflict;
    } else {
        claim = {task_->initiator, reserved_party()};
    }
}

// Anyone else's RELEASE is no error, and does nothing.
void executor::release() {
    auto& claim = unit_.hosts.reservation;
    if (claim && claim->maker == task_->initiator && claim->holder == reserved_party()) {
        claim.reset();
    }
}

void executor::start_stop_unit() {
    if (!flag(4, 0)) {
        unit_.channel.stop();
        unit_.heads.stop_motor();
        return;
    }
    unit_.heads.start_motor();
    if (const bool immediate = flag(1, 0); !immediate) {
        work_offline_until(unit_.heads.ready_at());
    }
}

void executor::send_diagnostic() {
    if (const bool self_test = flag(1, 2); self_test) {
        unit_.channel.stop();
        work_offline_until(now() + unit_.data.self_test);
    }
}

// A length, four FRU codes, and two error codes. A self test finds nothing wrong.
void executor::receive_diagnostic_results() {
    send({0, 6, 0, 0, 0, 0, 0, 0}, field(3, 2));
}

void executor::read_buffer() {
    unit_.channel.stop();
    const bytes& buffer = unit_.channel.buffer();
    bytes data;
    append_big_endian(data, unit_.data.buffer_bytes, buffer_header_bytes);
    data.insert(data.end(), buffer.begin(), buffer.end());
    send(std::move(data), field(6, 3));
}

void executor::write_buffer() {
    const std::size_t count = field(6, 3);
    if (count > buffer_header_bytes + unit_.data.buffer_bytes) {
        fail(cause::invalid_cdb_field);
    }
    unit_.channel.stop();
    const bytes data = receive(count);
    if (count > buffer_header_bytes) {
        std::copy(data.begin() + buffer_header_bytes, data.end(), unit_.channel.buffer().begin());
    }
}

}  // namespace platter::scsi_disk::detail
