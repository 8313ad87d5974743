# Defines platter::systemc from an Accellera CMake package, SYSTEMC_HOME or pkg-config.
if(TARGET platter::systemc)
    return()
endif()
add_library(platter::systemc INTERFACE IMPORTED GLOBAL)

find_package(SystemCLanguage CONFIG QUIET HINTS ENV SYSTEMC_HOME)
if(TARGET SystemC::systemc)
    get_target_property(PLATTER_SYSTEMC_INCLUDE SystemC::systemc INTERFACE_INCLUDE_DIRECTORIES)
    get_target_property(PLATTER_SYSTEMC_LIBRARY SystemC::systemc LOCATION)
else()
    find_package(PkgConfig QUIET)
    if(PKG_CONFIG_FOUND AND NOT DEFINED ENV{SYSTEMC_HOME})
        pkg_check_modules(PLATTER_PC QUIET systemc)
    endif()
    file(GLOB platter_systemc_folders "$ENV{SYSTEMC_HOME}/lib*")
    find_path(PLATTER_SYSTEMC_INCLUDE systemc.h HINTS ${PLATTER_PC_INCLUDE_DIRS}
              $ENV{SYSTEMC_HOME}/include)
    find_library(PLATTER_SYSTEMC_LIBRARY systemc HINTS ${PLATTER_PC_LIBRARY_DIRS}
                 ${platter_systemc_folders})
endif()
if(NOT PLATTER_SYSTEMC_INCLUDE OR NOT PLATTER_SYSTEMC_LIBRARY)
    message(FATAL_ERROR "SystemC was not found. Install libsystemc-dev, or set SYSTEMC_HOME.")
endif()
find_package(Threads REQUIRED)

# SystemC links only with code that claims the C++ standard that the library was built with, and
# otherwise fails on sc_api_version. So find that standard by trying, and have all code claim it.
if(NOT PLATTER_SYSTEMC_STANDARD)
    set(platter_probe ${CMAKE_BINARY_DIR}/CMakeFiles/platter_systemc_probe)
    file(WRITE ${platter_probe}.cpp "#include <systemc>\nint sc_main(int, char**) { return 0; }\n")
    foreach(platter_standard 201703L 201402L 201103L 199711L)
        try_compile(PLATTER_SYSTEMC_LINKS ${platter_probe} ${platter_probe}.cpp CXX_STANDARD 17
                    CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${PLATTER_SYSTEMC_INCLUDE}"
                    COMPILE_DEFINITIONS -DSC_CPLUSPLUS=${platter_standard}
                    LINK_LIBRARIES ${PLATTER_SYSTEMC_LIBRARY} ${CMAKE_THREAD_LIBS_INIT}
                    OUTPUT_VARIABLE platter_probe_output)
        if(PLATTER_SYSTEMC_LINKS)
            set(PLATTER_SYSTEMC_STANDARD ${platter_standard} CACHE STRING "SystemC's __cplusplus")
            break()
        endif()
    endforeach()
    if(NOT PLATTER_SYSTEMC_LINKS)
        message(FATAL_ERROR "${platter_probe_output}\n${PLATTER_SYSTEMC_LIBRARY} does not link as "
                            "C++17 or any earlier standard. Build it as C++17, with this compiler.")
    endif()
endif()

target_include_directories(platter::systemc INTERFACE ${PLATTER_SYSTEMC_INCLUDE})
target_link_libraries(platter::systemc INTERFACE ${PLATTER_SYSTEMC_LIBRARY} ${CMAKE_THREAD_LIBS_INIT})
target_compile_definitions(platter::systemc INTERFACE SC_CPLUSPLUS=${PLATTER_SYSTEMC_STANDARD})
