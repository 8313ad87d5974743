// What ships beside the code holds together with it: configs, schemas and docs.
#include "support/scenario_runs.h"

#include <gmock/gmock.h>

#include <fstream>

namespace platter::test {
namespace {

std::vector<path> files_under(const path& folder, const std::string& extension) {
    std::vector<path> files;
    for (const auto& entry :
         std::filesystem::recursive_directory_iterator(source_folder() / folder)) {
        if (entry.path().extension() == extension) {
            files.push_back(entry.path());
        }
    }
    return files;
}

TEST(Shipped, ScenariosPassAtBothLevelsByNameFromAnywhere) {
    const scratch_folder folder;
    for (const path& file : files_under("configs/scenarios", ".json")) {
        // The demo needs the files that scripts/run makes.
        for (const char* level : {" --level pins", " --level tlm"}) {
            if (file.stem() != "demo") {
                const auto outcome = folder.run("platter run " + shell_word(file.stem()) + level);
                EXPECT_EQ(outcome.status, 0) << file << level << "\n" << outcome.output;
            }
        }
    }
}

TEST(Shipped, DemoPutsAFileOnAFatImage) {
    const scratch_folder folder;
    const auto outcome = folder.run(shell_word(source_folder() / "scripts/demo") + " .");
    EXPECT_EQ(outcome.status, 0) << outcome.output;
    EXPECT_THAT(outcome.output, testing::HasSubstr("Written through the pins"));
}

TEST(Shipped, ConfigsMatchTheirSchemasAndAMisspeltKeyDoesNot) {
    const scratch_folder folder;
    for (const std::string kind : {"drive", "format", "system", "scenario"}) {
        const path schemas = source_folder() / "configs/schemas";
        const std::string validate = "/usr/bin/python3 -m jsonschema --base-uri " +
                                     shell_word("file://" + schemas.string() + "/") + " " +
                                     shell_word(schemas / (kind + ".schema.json"));
        std::string instances;
        json config;
        std::vector<path> files = files_under("configs/" + kind + "s", ".json");
        if (kind == "scenario") {
            const std::vector<path> more = files_under("configs/regression", ".json");
            files.insert(files.end(), more.begin(), more.end());
        }
        for (const path& file : files) {
            config = json::parse(std::ifstream(file), nullptr, true, true);
            instances += " -i " + shell_word(folder.write(file.filename(), config.dump()));
        }
        const auto outcome = folder.run(validate + instances);
        EXPECT_EQ(outcome.status, 0) << kind << ": " << outcome.output;
        config["no_such_key"] = 1;
        folder.write("wrong.json", config.dump());
        EXPECT_NE(folder.run(validate + " -i wrong.json").status, 0) << kind;
    }
}

TEST(Shipped, DocsNameOnlyTestsThatExist) {
    const scratch_folder folder;
    const auto missing = folder.run("cd " + shell_word(source_folder()) + "; sources=$(mktemp -p " +
                                    shell_word(folder.root()) + R"sh()
        find testbenches -name '*.cpp' -exec cat {} + | tr -d ' \n' > "$sources"
        names=$(grep -ohE '`[A-Z][A-Za-z0-9]*[a-z][A-Za-z0-9]*\.[A-Z][A-Za-z0-9]+`' docs/*.md | tr -d '`')
        [ -n "$names" ] || echo "no names"
        for name in $names; do
            grep -q "(${name%.*},${name#*.}[,)]" "$sources" || echo "$name"
        done)sh");
    EXPECT_EQ(missing.output, "");
}

}  // namespace
}  // namespace platter::test
