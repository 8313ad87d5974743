add_subdirectory(runner)
if(NOT PLATTER_BUILD_TESTS)
    return()
endif()

find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_subdirectory(support)

# platter_test(FOLDER) builds every source of a folder as platter_FOLDER_tests. Suites whose names
# start with Full take minutes, and have the ctest label "full".
function(platter_test folder)
    set(target platter_${folder}_tests)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    add_executable(${target} ${sources})
    platter_set_warnings(${target})
    target_link_libraries(${target} PRIVATE platter_test_support)
    gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                         TEST_FILTER "-Full*:*/Full*" PROPERTIES TIMEOUT 600)
    gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                         TEST_FILTER "Full*:*/Full*" PROPERTIES TIMEOUT 3600 LABELS full)
endfunction()

platter_test(unit)
platter_test(rules)
platter_test(conformance)
platter_test(cli)
platter_test(cosim)

find_package(verilator REQUIRED HINTS ENV VERILATOR_ROOT)
add_library(platter_cosim_rtl STATIC)
verilate(platter_cosim_rtl SYSTEMC SOURCES cosim/sasi_reader.v)
target_link_libraries(platter_cosim_rtl PUBLIC platter::systemc)
set_target_properties(platter_cosim_rtl PROPERTIES UNITY_BUILD OFF)
# Verilator's headers do not meet our warnings.
target_include_directories(platter_cosim_tests SYSTEM PRIVATE
                           $<TARGET_PROPERTY:platter_cosim_rtl,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(platter_cosim_tests PRIVATE platter_cosim_rtl)

add_subdirectory(examples)
add_subdirectory(benchmarks)
