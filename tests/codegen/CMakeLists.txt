foreach(subject executable emit externs generated_code root_table root_names reachability
        large_functions)
    add_test(NAME codegen.${subject}
        COMMAND Python3::Interpreter -B -m unittest test_${subject}
        WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
    set_tests_properties(codegen.${subject} PROPERTIES
        ENVIRONMENT "LUGE=${PROJECT_BINARY_DIR}/luge;LUGE_SANITIZE=${LUGE_SANITIZE}")
endforeach()
