foreach(subject decimal options limits)
    luge_add_unit_test(services.${subject} SOURCES ${subject}_test.c LIBRARIES luge_runtime)
endforeach()

add_library(luge_child_runner STATIC child.c)
target_link_libraries(luge_child_runner PUBLIC luge_runtime PkgConfig::CMOCKA)
foreach(subject builtins process threads)
    luge_add_unit_test(services.${subject} SOURCES ${subject}_test.c LIBRARIES luge_child_runner)
endforeach()
