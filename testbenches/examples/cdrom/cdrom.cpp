// A SCSI-2 CD-ROM drive that serves an ISO image, as a model of one's own. Linked with
// platter::runner, it is the `platter` command with one more model:
//
//   {"model": "cdrom", "id": 3, "iso": "disc.iso"}
#include <platter/platter.h>

#include <fstream>

namespace {

using namespace platter;
namespace opcode = scsi::opcode;
namespace sense = scsi::sense;

constexpr unsigned sector_bytes = 2048;
constexpr unsigned sectors_per_second = 75;

void append(bytes& data, std::uint32_t value, unsigned size) {
    while (size-- > 0) {
        data.push_back(static_cast<std::uint8_t>(value >> (8 * size)));
    }
}

class cdrom : public scsi::logical_unit {
public:
    cdrom(const model_keys& keys, const scsi::target_options& options)
        : options_(options), speed_(keys.has("speed") ? keys.number("speed", 1, 52) : 2) {
        const std::filesystem::path iso = keys.file("iso");
        const std::uintmax_t size = std::filesystem::file_size(iso);
        if (size == 0 || size % sector_bytes != 0) {
            throw input_error(iso.string() + ": an ISO image is one or more sectors of 2048 bytes");
        }
        sectors_ = static_cast<std::uint32_t>(size / sector_bytes);
        image_.open(iso, std::ios::binary);
    }

    void execute(scsi::task& task) override {
        // These need no disc.
        switch (task.cdb().opcode()) {
            case opcode::inquiry: return inquiry(task);
            case opcode::start_stop_unit: return load_or_eject(task);
            case opcode::prevent_allow_removal: locked_ = task.cdb().flag(4, 0); return;
            default: break;
        }
        if (!loaded_) {
            return task.fail(sense::no_medium);
        }
        switch (task.cdb().opcode()) {
            case opcode::test_unit_ready: return;
            case opcode::read_capacity:
                return task.send(scsi::capacity_data(sectors_, sector_bytes));
            case opcode::mode_sense_6: return mode_sense(task);
            case opcode::read_toc: return read_toc(task);
            case opcode::seek_6:
            case opcode::seek_10: return read(task, 0);
            case opcode::read_6:
            case opcode::read_10:
            case opcode::read_12: return read(task, task.cdb().blocks());
            default: return task.fail(sense::invalid_opcode);
        }
    }

    void reset() override { locked_ = false; }

private:
    void inquiry(scsi::task& task) const {
        constexpr std::uint8_t cd_rom_device = 5;
        constexpr std::uint8_t removable = 0x80;
        if (task.cdb().flag(1, 0) || task.cdb().field(2, 1) != 0) {
            return task.fail(sense::invalid_cdb_field);
        }
        bytes data =
            scsi::inquiry_data(cd_rom_device, "PLATTER", "EXAMPLE CD-ROM", "1.0", options_);
        data[1] = removable;
        task.send(data);
    }

    void load_or_eject(scsi::task& task) {
        constexpr scsi::sense_data removal_prevented{scsi::sense_key::illegal_request, 0x53, 2};
        const bool moves_tray = task.cdb().flag(4, 1);
        const bool start = task.cdb().flag(4, 0);
        if (moves_tray && !start && locked_) {
            return task.fail(removal_prevented);
        }
        loaded_ = moves_tray ? start : loaded_;
    }

    /// It has no pages: just the header, and a block descriptor unless that is disabled.
    void mode_sense(scsi::task& task) const {
        constexpr unsigned all_pages = 0x3f;
        if (const unsigned page = task.cdb().field(2, 1) & all_pages;
            page != 0 && page != all_pages) {
            return task.fail(sense::invalid_cdb_field);
        }
        bytes data{3, 0, 0, 0};
        if (!task.cdb().flag(1, 3)) {
            data = {11, 0, 0, 8};
            append(data, sectors_, 4);
            append(data, sector_bytes, 4);
        }
        task.send(data);
    }

    /// One track of data, and the lead-out.
    void read_toc(scsi::task& task) const {
        constexpr std::uint8_t data_track = 0x14;
        constexpr std::uint8_t lead_out = 0xaa;
        const unsigned first = task.cdb().field(6, 1);
        if (first > 1 && first != lead_out) {
            return task.fail(sense::invalid_cdb_field);
        }
        bytes data{0, 0, 1, 1};
        const auto describe = [&](std::uint8_t track, std::uint32_t lba) {
            // In minutes, seconds and frames, block 0 is two seconds in.
            const std::uint32_t frame = lba + 2 * sectors_per_second;
            const std::uint32_t second = frame / sectors_per_second;
            const std::uint32_t msf =
                second / 60 << 16 | second % 60 << 8 | frame % sectors_per_second;
            data.insert(data.end(), {0, data_track, track, 0});
            append(data, task.cdb().flag(1, 1) ? msf : lba, 4);
        };
        if (first != lead_out) {
            describe(1, 0);
        }
        describe(lead_out, sectors_);
        data[1] = static_cast<std::uint8_t>(data.size() - 2);
        task.send(data);
    }

    void read(scsi::task& task, std::uint32_t count) {
        constexpr duration seek_time = 80ms;
        const std::uint32_t first = task.cdb().lba();
        if (first >= sectors_ || count > sectors_ - first) {
            return task.fail(sense::lba_out_of_range.at(std::max(first, sectors_)));
        }
        if (first != position_) {
            task.work(seek_time);
            position_ = first;
        }
        for (bytes sector(sector_bytes); position_ < first + count; ++position_) {
            task.work(std::chrono::nanoseconds{1s} / (sectors_per_second * speed_));
            image_.seekg(std::streamoff{position_} * sector_bytes);
            if (!image_.read(reinterpret_cast<char*>(sector.data()), sector_bytes)) {
                image_.clear();
                return task.fail(sense::unrecovered_read.at(position_));
            }
            task.send(sector);
        }
    }

    scsi::target_options options_;
    std::int64_t speed_;
    std::ifstream image_;
    std::uint32_t sectors_ = 0;
    /// The sector that comes under the head next.
    std::uint32_t position_ = 0;
    bool loaded_ = true;
    bool locked_ = false;
};

}  // namespace

std::vector<platter::target_model> platter::user_models() {
    target_model model{"cdrom"};
    model.options.sync = {200ns, 15};
    model.keys = {"iso", "speed"};
    model.block_bytes = sector_bytes;
    model.make_unit = [](const model_keys& keys, const scsi::target_options& options) {
        return std::make_unique<cdrom>(keys, options);
    };
    return {model};
}
