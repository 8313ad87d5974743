#include <platter/base/error.h>
#include <platter/scsi_disk/detail/board.h>

#include <fmt/core.h>

namespace platter::scsi_disk {

drive::drive(const sc_core::sc_module_name& name, const drive_model& model,
             const drive_options& options)
    : sc_module(name), connector_(options.link, "bus") {
    if (options.id > 7 || options.block_bytes < detail::smallest_block ||
        options.block_bytes > detail::largest_block) {
        throw input_error("a drive needs an ID from 0 to 7, and blocks of 256 to 2,048 bytes");
    }
    if (!options.formatted && !options.image.empty()) {
        throw input_error("a drive with an image is formatted");
    }
    board_ = std::make_unique<detail::board>(model, options, connector_, faults_);
}

drive::~drive() = default;

unsigned drive::block_bytes() const {
    return board_->parts.disk.layout().block_bytes();
}

std::uint32_t drive::blocks() const {
    return board_->parts.disk.layout().blocks();
}

void drive::declare(scsi::profile& bus_profile) const {
    bus_profile.bus = std::max(bus_profile.bus, scsi::standard::scsi1);
    bus_profile.wren_iv[board_->options.id] = board_->parts.data.wren_iv_rules;
    bus_profile.ignores_parity[board_->options.id] = !board_->options.check_parity;
}

fault drive::make_fault(const medium_error& spec) {
    if (spec.lba >= blocks()) {
        throw input_error(fmt::format("the drive's last block is {}", blocks() - 1));
    }
    return board_->parts.disk.make_flaw(spec);
}

fault drive::make_fault(const bus_error& spec) {
    if (spec.what == bus_error::kind::bad_parity && !is_inbound(spec.during)) {
        throw input_error(fmt::format("a drive sends no byte in {}; give the host a misstep",
                                      to_string(spec.during)));
    }
    return board_->bus.make_fault(spec);
}

void drive::save(const std::filesystem::path& file) const {
    board_->parts.disk.contents().save(file, std::uint64_t{blocks()} * block_bytes());
}

void drive::trace(vcd_writer& vcd, const std::string& scope) {
    board_->commands.running.attach(vcd.internals(), scope, "command");
    board_->parts.hosts.traced_sense.attach(vcd.internals(), scope, "sense", 24);
    board_->parts.heads.traced_cylinder.attach(vcd.internals(), scope, "cylinder", 16);
    board_->parts.heads.traced_head.attach(vcd.internals(), scope, "head", 5);
    board_->parts.channel.traced_fill.attach(vcd.internals(), scope, "buffered_blocks", 16);
}

}  // namespace platter::scsi_disk
