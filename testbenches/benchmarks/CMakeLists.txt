# platter_benchmark(NAME sources...) builds NAME.cpp as platter_bench_NAME.
function(platter_benchmark name)
    add_executable(platter_bench_${name} ${name}.cpp ${ARGN})
    platter_set_warnings(platter_bench_${name})
    target_link_libraries(platter_bench_${name} PRIVATE platter_test_files platter_media)
endfunction()

find_package(CLI11 REQUIRED)
platter_benchmark(floor floor_meter.cpp floor_pins.cpp floor_tlm.cpp)
target_link_libraries(platter_bench_floor PRIVATE platter::systemc CLI11::CLI11)
platter_benchmark(conner)
target_link_libraries(platter_bench_conner PRIVATE platter::models)
platter_benchmark(interleave)
platter_benchmark(separator)
platter_benchmark(convert)
platter_benchmark(check)
platter_benchmark(cosim)
platter_add_cosim(platter_bench_host TOP scsi_host SOURCES ../cosim/rtl/scsi_host.v
                  MAP ../cosim/rtl/scsi_host.map.json TESTBENCH cosim_cpu.cpp)
