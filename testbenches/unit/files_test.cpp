#include "support/files.h"

#include <platter/base/detail/files.h>
#include <platter/base/detail/temporary_file.h>

#include "refusal.h"

#include <csignal>
#include <sys/resource.h>
#include <sys/stat.h>
#include <thread>

namespace platter::test {
namespace {

using namespace platter::detail;
namespace fs = std::filesystem;

std::ptrdiff_t entries_in(const scratch_folder& folder) {
    return std::distance(fs::directory_iterator(folder.root()), {});
}

TEST(WriteFile, KeepsLinksAndPermissions) {
    const scratch_folder folder;
    constexpr fs::perms mine = fs::perms::owner_read | fs::perms::owner_write;
    fs::permissions(folder.write("disk.img", "old and longer"), mine);
    fs::create_symlink("disk.img", folder / "link.img");
    write_file(folder / "link.img", "new");
    EXPECT_EQ(folder.text("disk.img"), "new");
    EXPECT_TRUE(fs::is_symlink(folder / "link.img"));
    EXPECT_EQ(fs::status(folder / "disk.img").permissions(), mine);
    EXPECT_EQ(entries_in(folder), 2);
}

TEST(WriteFile, LeavesTheOldFileWhenSpaceRunsOut) {
    const scratch_folder folder;
    const path file = folder.write("disk.img", "old");
    rlimit before{};
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit small{1000, before.rlim_max};
    std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &small);
    const std::string message = refusal([&] { write_file(file, bytes(5000)); });
    setrlimit(RLIMIT_FSIZE, &before);
    EXPECT_THAT(message, AllOf(StartsWith(file.string()), HasSubstr("the file is as it was")));
    EXPECT_EQ(folder.text("disk.img"), "old");
    EXPECT_EQ(entries_in(folder), 1);
}

TEST(WriteFile, LeavesTheOldFileWhenItsProducerThrows) {
    const scratch_folder folder;
    const auto produce = [&](const byte_sink& write) {
        write(bytes(100));
        throw input_error("halfway");
    };
    const path file = folder.write("disk.img", "old");
    EXPECT_EQ(refusal([&] { write_file_in_parts(file, produce); }), "halfway");
    EXPECT_EQ(folder.text("disk.img"), "old");
    EXPECT_EQ(entries_in(folder), 1);
}

TEST(WriteFile, FinishesBeforeAnInterruptEndsTheProgram) {
    const scratch_folder folder;
    const auto produce = [&](const byte_sink& write) {
        write({'n'});
        std::signal(SIGINT, SIG_DFL);
        std::raise(SIGINT);
        write({'e', 'w'});
    };
    const path file = folder.write("disk.img", "old");
    EXPECT_EXIT(write_file_in_parts(file, produce), testing::KilledBySignal(SIGINT), "");
    EXPECT_EQ(folder.text("disk.img"), "new");
    EXPECT_EQ(entries_in(folder), 1);
}

TEST(WriteFile, ClearsAwayOnlyTheTemporaryFilesThatNobodyIsWriting) {
    const scratch_folder folder;
    folder.write(".platter-123.tmp", "stale");
    folder.write(".platter-123-0.tmp", "stale");
    folder.write(".platter-notes.tmp", "a user's");
    write_file_in_parts(folder / "a", [&](const byte_sink& write) {
        clear_stale_files(folder.root());
        write({'x'});
    });
    EXPECT_EQ(folder.run("LC_ALL=C ls -A").output, ".platter-notes.tmp\na\n");
    EXPECT_EQ(folder.text("a"), "x");
}

TEST(WriteFile, WritesIntoAPipe) {
    const scratch_folder folder;
    const path pipe = folder / "pipe";
    ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
    const std::string sent(100'000, 'x');
    std::thread writer([&] { write_file(pipe, sent); });
    EXPECT_EQ(read_text(pipe, sent.size()), sent);
    writer.join();
    EXPECT_TRUE(fs::is_fifo(pipe));
    EXPECT_THAT(refusal([&] { read_file(pipe, 10); }), HasSubstr("not a regular file"));
}

TEST(Files, SayWhyTheyCannotBeUsed) {
    const scratch_folder folder;
    fs::create_symlink("loop", folder / "loop");
    EXPECT_THAT(refusal([&] { write_file(folder.root(), ""); }), HasSubstr("it is a folder"));
    EXPECT_THAT(refusal([&] { write_file(folder / "no/a", ""); }), HasSubstr("in its folder"));
    EXPECT_THAT(refusal([&] { write_file(folder / "loop", ""); }), HasSubstr("loop: cannot write"));
    EXPECT_THAT(refusal([&] { read_file(folder.root(), 9); }), HasSubstr("it is a folder"));
    EXPECT_THAT(refusal([&] { read_file(folder / "a\nb", 9); }), HasSubstr("a\\x0ab: cannot read"));
    EXPECT_EQ(read_file(folder.write("a", "1234"), 4).size(), 4);
    EXPECT_THAT(refusal([&] { read_file(folder / "a", 3); }), HasSubstr("limit of 3 bytes"));
}

}  // namespace
}  // namespace platter::test
