// Disk images inside other formats, as those formats' own tools make them.
#include "support/scenario_runs.h"

#include <gmock/gmock.h>

#include <random>

namespace platter::test {
namespace {

using testing::HasSubstr;

class Container : public testing::Test {
protected:
    Container() { folder.write("disk.img", disk); }

    void make(const std::string& command) const {
        const auto outcome = folder.run(command);
        ASSERT_EQ(outcome.status, 0) << command << ": " << outcome.output;
    }

    /// One system for each kind of drive.
    static std::vector<json> systems(const json& drive) {
        json embedded = drive;
        embedded["model"] = "wren-iv";
        return {shugart_system(drive),
                wren_system(drive),
                {{"bus", "scsi1"}, {"hosts", {{{"id", 7}}}}, {"targets", {embedded}}}};
    }

    run_outcome read_back(const json& system) const {
        const json steps = json::parse(
            R"([{"read": {"lba": 0, "blocks": 68}, "expect": {"data_in_file": "disk.img"}}])");
        return run_scenario(folder, {{"system", system}, {"steps", steps}}, "--level tlm");
    }

    /// The header of an emulator's image, and then the disk.
    void write_behind(const std::string& name, bytes header, std::size_t length) const {
        header.resize(length);
        header.insert(header.end(), disk.begin(), disk.end());
        folder.write(name, header);
    }

    static constexpr const char* make_chd =
        "chdman createhd -i disk.img -o disk.chd -chs 1,4,17 > /dev/null 2>&1";

    scratch_folder folder;
    bytes disk = random_bytes(68 * 512);
};

TEST_F(Container, GzipAndChdAreReadByEveryDriveWhateverTheirNames) {
    make(make_chd +
         std::string(" && gzip -k disk.img && cp disk.chd chd.hda && cp disk.img.gz gz.dsk"));
    for (const char* name : {"disk.chd", "disk.img.gz", "chd.hda", "gz.dsk"}) {
        for (const json& system : systems({{"image", name}})) {
            const run_outcome run = read_back(system);
            EXPECT_EQ(run.status, 0) << name << ": " << run.output;
        }
    }
}

TEST_F(Container, EveryDriveSavesUnderTheNameThatItLoaded) {
    for (const std::string name : {"a.hda", "a.img.gz"}) {
        for (const json& system : systems({{"image", name}, {"save", name}})) {
            const bool gzipped = name.back() == 'z';
            make((gzipped ? "gzip < disk.img > " : "cp disk.img ") + name);
            EXPECT_EQ(read_back(system).status, 0) << name;
            make((gzipped ? "gzip -dc " : "cat ") + name + " | head -c 35000 > start");
            EXPECT_EQ(folder.data("start").size(), 35'000) << name;
            make("cmp -n 34816 start disk.img");
        }
    }
}

TEST_F(Container, ASaveOverAnImageNeverChangesItsKind) {
    make(make_chd + std::string(" && platter image convert disk.img a.emu --drive st506"));
    for (const auto& [maker, kind] : {std::pair{"cp disk.chd a.hda", "a CHD"},
                                      {"cp a.emu a.hda", "an .emu"},
                                      {"head -c 9 disk.img | gzip > a.hda", "a gzip file"}}) {
        make(maker + std::string(" && cp a.hda kept"));
        EXPECT_THAT(read_back(shugart_system({{"image", "a.hda"}, {"save", "a.hda"}})).output,
                    HasSubstr(std::string("a.hda: this is ") + kind + ", which a save"));
        make("cmp a.hda kept");
    }
}

TEST_F(Container, TheSuggestedCommandOverwritesNothingAndAWeakSignatureGoesByItsName) {
    make(
        "xz -k --format=lzma disk.img && tar --format=v7 -cf old.tar disk.img && touch "
        "disk-raw.img");
    EXPECT_THAT(folder.run("platter image info disk.img.lzma").output,
                HasSubstr("xz -dc --format=lzma disk.img.lzma > disk-2-raw.img"));
    EXPECT_THAT(folder.run("platter image info old.tar").output, HasSubstr("tar xkf old.tar"));
}

TEST_F(Container, ATrackImageMayBeGzippedAndIsNeverTakenForSectors) {
    make(
        "platter image convert disk.img a.emu.gz --drive st506 && gzip -t a.emu.gz && "
        "gzip -dc a.emu.gz > tracks.img");
    EXPECT_EQ(read_back(shugart_system({{"image", "a.emu.gz"}})).status, 0);
    for (const char* name : {"a.emu.gz", "tracks.img"}) {
        for (const int kind : {1, 2}) {
            EXPECT_THAT(read_back(systems({{"image", name}})[kind]).output,
                        HasSubstr("takes a raw image, not a track image"));
        }
    }
}

TEST_F(Container, AnyOtherIsRefusedWithACommandThatGetsItsDiskOut) {
    // The layouts are those of the emulators T98-Next, Anex86 and RealSpectrum.
    bytes nhd = from_hex("54 39 38 48 44 44 49 4d 41 47 45 2e 52 30");
    nhd.resize(274);
    nhd[273] = 2;
    write_behind("nhd", nhd, 512);
    write_behind(
        "hdi", from_hex("00000000 00000000 00100000 00880000 00020000 11000000 04000000 01000000"),
        4096);
    write_behind("hdf", from_hex("52 53 2d 49 44 45 1a 11 00 16 02"), 534);
    const std::string name = "it's $(a) b.img";
    const std::string qemu = "qemu-img convert disk.img -O ";
    for (const auto& [kind, maker] : std::initializer_list<std::pair<std::string, std::string>>{
             {"a zip archive", "cp disk.img in.img; zip -qm - in.img > made"},
             {"a tar archive", "cp disk.img in.img; tar cf made --remove-files in.img"},
             {"an xz file", "xz < disk.img > made"},
             {"a bzip2 file", "bzip2 < disk.img > made"},
             {"a zstd file", "zstd < disk.img > made"},
             {"a qcow2 image", qemu + "qcow2 made"},
             {"a VHD image", qemu + "vpc made"},
             {"a VHD image", qemu + "vpc -o subformat=fixed made"},
             {"a VHDX image", qemu + "vhdx made"},
             {"a VMDK image", qemu + "vmdk made"},
             {"a VDI image", qemu + "vdi made"},
             {"a QED image", qemu + "qed made"},
             {"a Parallels image", qemu + "parallels made"},
             {"an NHD image", "mv nhd made"},
             {"an HDI image", "mv hdi made"},
             {"an HDF image", "mv hdf made"}}) {
        make(maker + " && mv made " + shell_word(name));
        std::string output = folder.run("platter image info " + shell_word(name)).output;
        EXPECT_THAT(output, HasSubstr("this is " + kind));
        for (const json& system : systems({{"image", name}})) {
            output = read_back(system).output;
            ASSERT_THAT(output, HasSubstr("this is " + kind));
        }
        make(output.substr(output.find("with: ") + 6));
        make(
            "cat *-raw.img in.img 2> /dev/null | cmp -n 34816 - disk.img && rm -f *-raw.img "
            "in.img");
    }
}

TEST_F(Container, OneThatIsDamagedTooLargeOrNestedIsRefused) {
    make(make_chd);
    for (const auto& [maker, cause] :
         {std::pair{"gzip < disk.img | head -c 9000", "a: the gzipped data is cut short"},
          {"head -c 9000 disk.chd", "a: chdman could not convert it"},
          {"head -c 20M /dev/zero | gzip", "a: it unpacks to more than the 10653696 bytes"},
          {"gzip < disk.chd", "a: this is a CHD inside a gzip file"},
          {"xz < disk.img | gzip", "a: this is an xz file inside a gzip file"}}) {
        make(maker + std::string(" > a"));
        const run_outcome run = read_back(shugart_system({{"image", "a"}}));
        EXPECT_EQ(run.status, 2);
        EXPECT_THAT(run.output, HasSubstr(cause));
    }
    EXPECT_THAT(
        folder.run("p=$(command -v platter); PATH= $p image info disk.chd --drive st412").output,
        HasSubstr("it needs chdman, from the package mame-tools"));
}

TEST_F(Container, ASavedDriveWhoseFirstSectorLooksLikeOneIsStillItsSectors) {
    make("gzip < disk.img > packed && head -c 34816 packed > disk.img");
    const json steps = json::parse(R"([{"write": {"lba": 0, "file": "disk.img"}}])");
    ASSERT_EQ(
        run_scenario(folder, {{"system", shugart_system({{"save", "a.img"}})}, {"steps", steps}},
                     "--level tlm")
            .status,
        0);
    EXPECT_EQ(read_back(shugart_system({{"image", "a.img"}})).status, 0);
}

TEST_F(Container, RandomChangesAreRefusedOrChangeNothing) {
    make(make_chd + std::string(" && gzip -k disk.img"));
    std::mt19937 random(1);
    for (int round = 0; round < 40; ++round) {
        bytes file = folder.data(round % 4 == 0 ? "disk.chd" : "disk.img.gz");
        // The signature stays.
        file.at(8 + random() % (round % 2 == 0 ? 120 : file.size() - 8)) ^=
            static_cast<std::uint8_t>(1 + random() % 255);
        folder.write("a", file);
        const run_outcome run = read_back(systems({{"image", "a"}})[2]);
        EXPECT_TRUE(run.status == 0 || run.status == 2) << round << ": " << run.output;
    }
}

}  // namespace
}  // namespace platter::test
