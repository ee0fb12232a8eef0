luge_add_unit_test(stackmap_parse_test SOURCES parse_test.c LIBRARIES luge_stackmap)
luge_add_unit_test(stackmap_table_test SOURCES table_test.c LIBRARIES luge_stackmap)

add_executable(stackmap_example "${PROJECT_SOURCE_DIR}/examples/stackmap/roots.c")
target_link_libraries(stackmap_example PRIVATE luge_stackmap)
