cmake_minimum_required(VERSION 3.22)
project(platter VERSION 0.1.0 DESCRIPTION "Verification IP for disk interfaces" LANGUAGES CXX)

option(PLATTER_BUILD_TESTS "Build the tests, examples and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(PLATTER_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)
option(PLATTER_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(PROJECT_IS_TOP_LEVEL)
    if(NOT CMAKE_BUILD_TYPE)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
    endif()
    # SystemC links only with code of the C++ standard that it was built with.
    set(CMAKE_CXX_STANDARD 17 CACHE STRING "C++ standard")
    set(CMAKE_CXX_EXTENSIONS OFF)
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
    set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
    add_compile_options(-ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)
endif()

if(PLATTER_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                        -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=address,undefined)
endif()

include(cmake/systemc.cmake)
include(cmake/layers.cmake)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Boost REQUIRED)

add_subdirectory(models/platter)
if(PLATTER_BUILD_TESTS)
    enable_testing()
endif()
add_subdirectory(testbenches)
