foreach(suite allocation bytecode long_code panic_lines)
    add_test(NAME lower.${suite}
        COMMAND Python3::Interpreter -B -m unittest test_${suite}
        WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
    set_tests_properties(lower.${suite} PROPERTIES ENVIRONMENT "LUGE=${PROJECT_BINARY_DIR}/luge")
endforeach()
