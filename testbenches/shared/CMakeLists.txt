# Every object of every layer goes into one shared object, which a program that has none of them
# then runs a session in.
get_directory_property(layers DIRECTORY ${PROJECT_SOURCE_DIR}/models/platter BUILDSYSTEM_TARGETS)
list(REMOVE_ITEM layers platter_models)
list(TRANSFORM layers REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)

add_library(platter_shared_models SHARED plug_in.cpp)
platter_set_warnings(platter_shared_models)
target_link_libraries(platter_shared_models PRIVATE -Wl,--whole-archive ${archives}
                      -Wl,--no-whole-archive platter::models)

add_executable(platter_shared_test loader.cpp)
platter_set_warnings(platter_shared_test)
target_link_libraries(platter_shared_test PRIVATE platter_shared_models platter::systemc)
add_test(NAME SharedObject.HoldsEveryLayerAndRunsASession COMMAND platter_shared_test)
