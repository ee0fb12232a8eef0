foreach(subject coverage display golden limits modules sources)
    add_test(NAME frontend.${subject} COMMAND Python3::Interpreter -m unittest test_${subject}
        WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
    set_tests_properties(frontend.${subject} PROPERTIES
        ENVIRONMENT "LUGE=${PROJECT_BINARY_DIR}/luge;PYTHONPATH=${PROJECT_SOURCE_DIR}")
endforeach()

# Programs that the checker must accept, run to see that it understood them.
add_test(NAME frontend.accepted
    COMMAND Python3::Interpreter ../programs/run.py --way vm accepted
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
set_tests_properties(frontend.accepted PROPERTIES ENVIRONMENT "LUGE=${PROJECT_BINARY_DIR}/luge")
