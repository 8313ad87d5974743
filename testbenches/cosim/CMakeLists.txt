# reference_rtl(NAME arguments...) builds rtl/NAME.v as NAME, and with each bug as NAME_bugN. The
# sanitizers would learn nothing more from those.
function(reference_rtl name)
    set(bugs 0)
    if(NOT PLATTER_SANITIZE)
        list(APPEND bugs 1 2 3 4)
    endif()
    foreach(bug IN LISTS bugs)
        string(REPLACE _bug0 "" program ${name}_bug${bug})
        platter_add_cosim(${program} TOP ${name} SOURCES rtl/${name}.v MAP rtl/${name}.map.json
                          PARAMETERS BUG=${bug} ${ARGN})
        add_dependencies(platter_cosim_tests ${program})
    endforeach()
endfunction()

platter_test(cosim GLOB *.cpp)
reference_rtl(scsi_host TESTBENCH rtl/scsi_host.cpp)
reference_rtl(scsi_ramdisk)
reference_rtl(st506_emulator)
reference_rtl(wren_sector)
platter_add_cosim(sasi_probe TOP sasi_probe SOURCES rtl/sasi_probe.vhd MAP rtl/sasi_probe.map.json
                  PARAMETERS free_clocks=20)
platter_add_cosim(scsi_ramdisk_driver TOP scsi_ramdisk SOURCES rtl/scsi_ramdisk.v
                  MAP rtl/scsi_ramdisk.map.json TESTBENCH rtl/scsi_ramdisk_driver.cpp)
add_dependencies(platter_cosim_tests sasi_probe scsi_ramdisk_driver)

# One design goes through Verilator's own SystemC output, to show that its ports need no adapter.
find_package(verilator REQUIRED HINTS ENV VERILATOR_ROOT)
add_library(platter_cosim_rtl STATIC)
verilate(platter_cosim_rtl SYSTEMC SOURCES sasi_reader.v)
target_link_libraries(platter_cosim_rtl PUBLIC platter::systemc)
set_target_properties(platter_cosim_rtl PROPERTIES UNITY_BUILD OFF)
# Verilator's headers do not meet our warnings.
target_include_directories(platter_cosim_tests SYSTEM PRIVATE
                           $<TARGET_PROPERTY:platter_cosim_rtl,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(platter_cosim_tests PRIVATE platter_cosim_rtl)
