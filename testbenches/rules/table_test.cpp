#include <platter/scsi/profile.h>
#include <platter/st506/profile.h>
#include <platter/wren/profile.h>

#include <gtest/gtest.h>

#include <set>

namespace platter {
namespace {

TEST(RuleTables, EveryRuleHasItsOwnIdAndASource) {
    std::set<std::string_view> ids;
    for (const verify::rule_table* table :
         {&scsi::scsi2_rules(), &st506::rules(), &wren::rules()}) {
        for (const verify::rule& row : *table) {
            EXPECT_TRUE(ids.insert(row.id).second) << row.id;
            EXPECT_FALSE(row.source.empty()) << row.id;
        }
    }
}

}  // namespace
}  // namespace platter
