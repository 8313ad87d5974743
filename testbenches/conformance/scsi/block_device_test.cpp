#include <platter/scsi_disk/block_device.h>

#include "bench.h"
#include "support/files.h"

#include <tlm_utils/simple_initiator_socket.h>

#include <random>

namespace platter::scsi_tests {
namespace {

class platform : public sc_core::sc_module {
public:
    platform(const sc_core::sc_module_name& /*name*/, const scsi_disk::drive_options& options)
        : device("device", scsi_disk::load_drive("wren-iv"), options) {
        socket_.bind(device.socket);
    }

    tlm::tlm_generic_payload& payload(tlm::tlm_command what, std::uint64_t address, bytes& data) {
        payload_.set_command(what);
        payload_.set_address(address);
        payload_.set_data_ptr(data.data());
        payload_.set_data_length(static_cast<unsigned>(data.size()));
        payload_.set_streaming_width(static_cast<unsigned>(data.size()));
        payload_.set_byte_enable_ptr(nullptr);
        return payload_;
    }
    tlm::tlm_response_status transport(tlm::tlm_generic_payload& request) {
        sc_core::sc_time delay;
        socket_->b_transport(request, delay);
        return request.get_response_status();
    }
    unsigned debug(tlm::tlm_generic_payload& request) { return socket_->transport_dbg(request); }

    scsi_disk::block_device device;

private:
    tlm_utils::simple_initiator_socket<platform> socket_{"socket"};
    tlm::tlm_generic_payload payload_;
};

TEST(BlockDevice, ActsAsMemoryAtAnyAlignment) {
    const test::scratch_folder folder;
    bytes expected = test::random_bytes(9000);
    scsi_disk::drive_options options;
    options.block_bytes = 517;
    options.image = folder.write("disk.img", expected);
    expected.resize(20'000);
    platform top("top", options);
    test::simulate([&] {
        std::mt19937 dice(1);
        for (unsigned round = 0; round < 300; ++round) {
            const std::size_t address = dice() % 17'000;
            bytes data = test::random_bytes(1 + dice() % 3000, round);
            const bool writes = dice() % 2 == 0;
            auto& request =
                top.payload(writes ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND, address, data);
            const duration began = now();
            if (dice() % 3 == 0) {
                ASSERT_EQ(top.debug(request), data.size());
                EXPECT_EQ(now(), began);
            } else {
                ASSERT_EQ(top.transport(request), tlm::TLM_OK_RESPONSE);
                EXPECT_GT(now() - began, 500us);
            }
            if (writes) {
                std::copy(data.begin(), data.end(), &expected[address]);
            }
            ASSERT_TRUE(std::equal(data.begin(), data.end(), &expected[address])) << round;
        }
    });
}

TEST(BlockDevice, AnswersWhatItCannotDoWithAnError) {
    scsi_disk::drive_options options;
    options.motor_start = true;
    platform top("top", options);
    test::simulate([&] {
        const std::uint64_t end = top.device.capacity();
        EXPECT_EQ(end, std::uint64_t{wren_blocks} * 512);
        bytes data(8);
        const auto reading = [&](std::uint64_t address) -> auto& {
            return top.payload(tlm::TLM_READ_COMMAND, address, data);
        };
        EXPECT_EQ(top.transport(reading(end - 8)), tlm::TLM_OK_RESPONSE);
        EXPECT_EQ(top.transport(reading(end - 7)), tlm::TLM_ADDRESS_ERROR_RESPONSE);
        EXPECT_EQ(top.transport(reading(UINT64_MAX)), tlm::TLM_ADDRESS_ERROR_RESPONSE);
        EXPECT_EQ(top.debug(reading(end - 3)), 3U);
        auto& request = reading(0);
        request.set_streaming_width(4);
        EXPECT_EQ(top.transport(request), tlm::TLM_BURST_ERROR_RESPONSE);
        request.set_byte_enable_ptr(data.data());
        EXPECT_EQ(top.transport(request), tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
        scsi_disk::drive& disk = top.device.disk();
        disk.faults().inject(disk.make_fault(scsi_disk::medium_error{1}));
        EXPECT_EQ(top.transport(reading(510)), tlm::TLM_GENERIC_ERROR_RESPONSE);
        EXPECT_EQ(top.transport(reading(500)), tlm::TLM_OK_RESPONSE);
    });
}

}  // namespace
}  // namespace platter::scsi_tests
