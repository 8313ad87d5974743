# What the benchmarks use too.
add_library(platter_test_files STATIC files.cpp scenario_runs.cpp)
platter_set_warnings(platter_test_files)
target_include_directories(platter_test_files PUBLIC ${PROJECT_SOURCE_DIR}/testbenches)
target_compile_definitions(platter_test_files PRIVATE PLATTER_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(platter_test_files PUBLIC platter_base Boost::headers fmt::fmt
                                                nlohmann_json::nlohmann_json)
add_dependencies(platter_test_files platter)

add_library(platter_test_support OBJECT simulation.cpp test_main.cpp warnings.cpp)
platter_set_warnings(platter_test_support)
target_link_libraries(platter_test_support PUBLIC platter_test_files platter::models GTest::gmock
                                                  rapidcheck)
