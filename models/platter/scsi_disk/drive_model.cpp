#include <platter/scsi_disk/detail/model/drive_file.h>
#include <platter/scsi_disk/drive_model.h>

namespace platter::scsi_disk {

const std::string& drive_model::name() const {
    return data_->name;
}

drive_model load_drive(const std::string& name_or_path, const std::filesystem::path& folder) {
    const detail::drive_file file(name_or_path, folder);
    auto data = std::make_shared<detail::drive_data>();
    data->name = platter::detail::printable(file.own().at("name").as_string());
    data->files = file.paths();
    data->firmware = file.at("interface").as_choice({"scsi1", "scsi2"}) == 1
                         ? detail::firmware_traits::of_cfp2105()
                         : detail::firmware_traits::of_wren_iv();
    read_firmware(file, *data);
    read_mechanics(file, *data);
    read_interface(file, *data);
    return drive_model(std::move(data));
}

}  // namespace platter::scsi_disk
