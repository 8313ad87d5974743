#include <platter/base/bytes.h>

#include <gtest/gtest.h>

namespace platter {
namespace {

TEST(Hex, ReadsEitherCaseAndWritesLowerCase) {
    EXPECT_EQ(to_hex(from_hex("A1fe 0C")), "a1 fe 0c");
}

}  // namespace
}  // namespace platter
