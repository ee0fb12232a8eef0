foreach(subject limits races waiting)
    add_test(NAME threads.${subject}
        COMMAND Python3::Interpreter -m unittest test_${subject}
        WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
    set_tests_properties(threads.${subject} PROPERTIES
        ENVIRONMENT "LUGE=${PROJECT_BINARY_DIR}/luge;LUGE_SANITIZE=${LUGE_SANITIZE}")
endforeach()
