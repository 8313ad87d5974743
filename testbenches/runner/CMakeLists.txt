find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(platter ${sources})
platter_set_warnings(platter)
target_compile_definitions(platter PRIVATE PLATTER_VERSION="${PROJECT_VERSION}")
target_link_libraries(platter PRIVATE platter::models CLI11::CLI11 fmt::fmt
                                      nlohmann_json::nlohmann_json)
