foreach(subject decimal options limits)
    luge_add_unit_test(services.${subject} SOURCES ${subject}_test.c LIBRARIES luge_runtime)
endforeach()

add_library(luge_child_runner STATIC child.c)
target_link_libraries(luge_child_runner PUBLIC luge_runtime PkgConfig::CMOCKA)
foreach(subject builtins process threads)
    luge_add_unit_test(services.${subject} SOURCES ${subject}_test.c LIBRARIES luge_child_runner)
endforeach()

add_test(NAME services.programs
    COMMAND Python3::Interpreter -m unittest test_programs
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
set_tests_properties(services.programs PROPERTIES ENVIRONMENT "LUGE=${PROJECT_BINARY_DIR}/luge")
