#include <platter/system/detail/steps/misstep_keys.h>

namespace platter::detail {
namespace {

scsi::misstep read_misstep(const json_value& spec, const host& sender) {
    using kind = scsi::misstep::kind;
    scsi::misstep planned;
    planned.what = static_cast<kind>(spec.at("kind").as_choice(
        {"attention", "stall", "lost_ack", "bad_parity", "reset", "bad_selection_parity",
         "third_id", "attention_at_reselection", "ignore_reselection"}));
    names keys{"kind"};
    if (planned.what <= kind::reset) {
        keys.insert(keys.end(), {"phase", "byte"});
        planned.during = read_phase(spec.at("phase"));
        planned.byte = read_byte_number(spec);
    }
    if (planned.what == kind::attention || planned.what == kind::attention_at_reselection) {
        keys.emplace_back("messages");
        planned.messages = spec.at("messages").as_hex();
        if (planned.messages.empty() || sender.standard() == scsi::standard::sasi) {
            spec.at("messages").fail("attention needs a message, and a host on a SCSI bus");
        }
    } else if (planned.what == kind::stall) {
        keys.emplace_back("lasts");
        planned.length = spec.at("lasts").as_duration(1ns, 10s);
    } else if (planned.what == kind::bad_parity && is_inbound(planned.during)) {
        spec.at("phase").fail("a host sends no byte in this phase; give the target a fault");
    }
    spec.allow_keys(keys);
    return planned;
}

}  // namespace

scsi::phase read_phase(const json_value& name) {
    const std::size_t choice =
        name.as_choice({"data_out", "data_in", "command", "status", "message_out", "message_in"});
    // The two reserved phases lie between STATUS and MESSAGE OUT.
    return static_cast<scsi::phase>(choice < 4 ? choice : choice + 2);
}

std::size_t read_byte_number(const json_value& spec) {
    return spec.unsigned_or("byte", 0, 0, 1 << 27);
}

void read_scsi_keys(const json_value& step, const host& sender, scsi::command& order) {
    for (const std::string_view key : {"tag", "messages_out"}) {
        if (const json_value* feature = step.find(key);
            feature != nullptr && sender.standard() == scsi::standard::sasi) {
            feature->fail("a host on a SASI bus sends no messages");
        }
    }
    if (const json_value* tag = step.find("tag")) {
        order.tag = static_cast<scsi::queue_tag>(tag->as_choice({"simple", "head", "ordered"}));
        if (sender.standard() != scsi::standard::scsi2) {
            tag->fail("only a host on a scsi2 bus has tags");
        }
    }
    if (const json_value* messages = step.find("messages_out")) {
        order.messages_out = messages->as_hex();
    }
    order.overlap = step.bool_or("overlap", false);
    if (const json_value* list = step.find("missteps")) {
        for (const json_value* entry : list->items()) {
            order.missteps.push_back(read_misstep(*entry, sender));
        }
    }
}

}  // namespace platter::detail
