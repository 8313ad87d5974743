file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(platter_test_support OBJECT ${sources})
platter_set_warnings(platter_test_support)
target_include_directories(platter_test_support PUBLIC ${PROJECT_SOURCE_DIR}/testbenches)
target_compile_definitions(platter_test_support PRIVATE PLATTER_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(platter_test_support PUBLIC platter::models GTest::gmock rapidcheck fmt::fmt
                                                  nlohmann_json::nlohmann_json)
