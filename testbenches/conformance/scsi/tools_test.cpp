// What sg3-utils and sdparm make of the drive's bytes.
#include "bench.h"
#include "support/files.h"

#include <gmock/gmock.h>

namespace platter::scsi_tests {
namespace {

void expect_reading(const std::string& tool, const bytes& data,
                    const std::vector<const char*>& patterns) {
    const test::scratch_folder folder;
    folder.write("bytes.hex", to_hex(data) + "\n");
    const auto [status, output] = folder.run(tool + "bytes.hex");
    EXPECT_EQ(status, 0) << output;
    for (const char* pattern : patterns) {
        EXPECT_THAT(output, testing::ContainsRegex(pattern));
    }
}

/// The tools run outside the simulation's threads.
std::vector<bytes> answers_to(const std::function<std::vector<bytes>(bench&)>& ask,
                              const setup& chosen = {}) {
    bench rig(chosen);
    std::vector<bytes> answers;
    rig.run_fresh([&] { answers = ask(rig); });
    return answers;
}

TEST(WrenTools, SgInqReadsTheInquiryData) {
    const auto answers = answers_to([](bench& rig) {
        return std::vector<bytes>{rig.cdb("12 00 00 00 ff 00").data_in,
                                  rig.send(with_messages("81", "12 00 00 00 ff 00")).data_in};
    });
    expect_reading(
        "sg_inq --page=-1 --inhex=", answers.at(0),
        {"PQual=0 +PDT=0 +RMB=0", "version=0x01 +\\[SCSI-1\\]", "Resp_data_format=1", "Linked=0",
         "length=36 ", "Peripheral device type: disk", "Vendor identification: CDC +\n",
         "Product identification: 94171-9 +\n", "Product revision level: 8814\n"});
    expect_reading("sg_inq --page=-1 --inhex=", answers.at(1), {"PQual=3 +PDT=31"});
}

TEST(WrenTools, SdparmReadsTheModePages) {
    const auto answers = answers_to([](bench& rig) {
        rig.sense();
        rig.select_page("01 06 c4 05 00 00 00 00 02 0a 20 40 00 00 00 00 00 00 00 00");
        return std::vector<bytes>{rig.cdb("1a 00 3f 00 ff 00").data_in};
    });
    expect_reading("sdparm --six --all --pdt=0 --inhex=", answers.at(0),
                   {"AWRE +1\n", "ARRE +1\n", "TB +0\n", "PER +1\n", "DCR +0\n", "RRC +5\n",
                    "BFR +32\n", "BER +64\n", "TPZ +1\n", "ASPZ +1\n", "SPT +54\n", "DBPPS +512\n",
                    "INTLV +1\n", "TSF +1\n", "CSF +14\n", "HSEC +1\n", "NOC +1365\n", "NOH +9\n"});
}

TEST(ConnerTools, SgInqAndSdparmReadItsData) {
    const auto answers = answers_to(
        [](bench& rig) {
            rig.sense();
            rig.select_page("08 0a 04 10 00 00 00 00 00 00 00 00 0a 06 00 13 00 00 00 00");
            return std::vector<bytes>{rig.cdb("12 00 00 00 ff 00").data_in,
                                      rig.cdb("1a 00 3f 00 ff 00").data_in};
        },
        conner(level::pins));
    expect_reading("sg_inq --page=-1 --inhex=", answers.at(0),
                   {"version=0x02 +\\[SCSI-2\\]", "WBus16=1", "Sync=1", "Linked=1", "CmdQue=1",
                    "CONNER", "CFP2105W  2.14GB"});
    expect_reading("sdparm --six --all --pdt=0 --inhex=", answers.at(1),
                   {"WCE +1\n", "RCD +0\n", "DRRP +1\n", "QAM +1\n", "QERR +1\n", "SPT +140\n",
                    "TSF +5\n", "CSF +69\n", "NOC +3940\n", "NOH +10\n", "MRR +5400\n"});
}

TEST(WrenTools, SgDecodeSenseReadsTheSenseData) {
    const auto answers = answers_to([](bench& rig) {
        std::vector<bytes> senses;
        const auto after = [&](const scsi::command& order) {
            rig.send(order);
            senses.push_back(rig.cdb("03 00 00 00 ff 00").data_in);
        };
        rig.inject(scsi_disk::medium_error{1234});
        after(read_of(0, 1));
        after(read_of(1230, 8));
        after(read_of(wren_blocks, 1));
        after(order_of("ff 00 00 00 00 00"));
        after(order_of("00 00 00 00 00 01"));
        after(write_of(0, bytes(512), {attention(phase::data_out, 0, "05")}));
        rig.cdb("1b 00 00 00 00 00");
        after(read_of(0, 1));
        return senses;
    });
    const std::vector<std::vector<const char*>> readings{
        {"Unit Attention", "Power on, reset, or bus device reset occurred"},
        {"Medium Error", "Unrecovered read error", "Info fld=0x4d2 \\[1234\\]"},
        {"Illegal Request", "Logical block address out of range"},
        {"Illegal Request", "Invalid command operation code"},
        {"Illegal Request", "Invalid field in cdb"},
        {"Aborted Command", "Initiator detected error message received"},
        {"Not Ready", "initializing command required"}};
    for (std::size_t i = 0; i < readings.size(); ++i) {
        expect_reading("sg_decode_sense --file=", answers.at(i), readings[i]);
    }
}

}  // namespace
}  // namespace platter::scsi_tests
