luge_add_unit_test(vm.liveness SOURCES test_liveness.c LIBRARIES luge_bytecode)
luge_add_unit_test(vm.built_modules SOURCES test_built_modules.c LIBRARIES luge_bytecode)

foreach(subject interpreter limits refusals text)
    add_test(NAME vm.${subject} COMMAND Python3::Interpreter -m unittest test_${subject}
        WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
    set_tests_properties(vm.${subject} PROPERTIES
        ENVIRONMENT "LUGE=${PROJECT_BINARY_DIR}/luge;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli")
endforeach()
