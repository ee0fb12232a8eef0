luge_add_unit_test(stackmap_parse_test SOURCES parse_test.c LIBRARIES luge_stackmap)
luge_add_unit_test(stackmap_table_test SOURCES table_test.c LIBRARIES luge_stackmap)

add_executable(stackmap_example "${PROJECT_SOURCE_DIR}/examples/stackmap/roots.c")
target_link_libraries(stackmap_example PRIVATE luge_stackmap)

foreach(suite faults linking programs records)
    add_test(NAME stackmaps.${suite}
        COMMAND Python3::Interpreter -B -m unittest test_${suite}
        WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
    set_property(TEST stackmaps.${suite} PROPERTY ENVIRONMENT
        "LUGE=${PROJECT_BINARY_DIR}/luge"
        "LLVM_TOOLS=${LLVM_DIR}/../../../bin"
        "STACKMAP_EXAMPLE=$<TARGET_FILE:stackmap_example>")
endforeach()
