// A plain TLM-2.0 initiator that uses a WREN IV, and knows nothing of SCSI.
#include <platter/platter.h>

#include <tlm_utils/simple_initiator_socket.h>

#include <iostream>

struct processor : sc_core::sc_module {
    tlm_utils::simple_initiator_socket<processor> socket{"socket"};
    bool passed = false;

    SC_CTOR(processor) { SC_THREAD(run); }

    bool access(tlm::tlm_command what, std::uint64_t address, std::string& text) {
        tlm::tlm_generic_payload payload;
        payload.set_command(what);
        payload.set_address(address);
        payload.set_data_ptr(reinterpret_cast<unsigned char*>(text.data()));
        payload.set_data_length(static_cast<unsigned>(text.size()));
        payload.set_streaming_width(payload.get_data_length());
        sc_core::sc_time delay;
        socket->b_transport(payload, delay);
        return payload.is_response_ok();
    }

    void run() {
        std::string text = "Hello from 1987";
        std::string back(text.size(), ' ');
        passed = access(tlm::TLM_WRITE_COMMAND, 200'000'000, text) &&
                 access(tlm::TLM_READ_COMMAND, 200'000'000, back) && back == text;
        std::cout << "Read \"" << back << "\" at " << sc_core::sc_time_stamp() << "\n";
    }
};

int sc_main(int /*argc*/, char** /*argv*/) {
    processor cpu{"cpu"};
    platter::scsi_disk::block_device disk{"disk", platter::scsi_disk::load_drive("wren-iv")};
    cpu.socket.bind(disk.socket);
    sc_core::sc_start();
    return cpu.passed ? 0 : 1;
}
