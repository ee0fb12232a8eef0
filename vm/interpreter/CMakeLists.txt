pkg_check_modules(FFI REQUIRED IMPORTED_TARGET GLOBAL libffi)

add_library(luge_interpreter STATIC
    dispatch.c emit.c foreign.c interpreter.c runtime_calls.c select_call.c select_heap.c
    select_scalar.c select_test.c simplify.c slots.c stack.c statics.c translate.c)
target_link_libraries(luge_interpreter
    PUBLIC luge_bytecode luge_runtime
    PRIVATE PkgConfig::FFI ${CMAKE_DL_LIBS} m)

# Each handler must keep its own jump to the next, so that each is predicted by itself.
set_source_files_properties(dispatch.c PROPERTIES COMPILE_OPTIONS
    "-fno-math-errno;$<$<C_COMPILER_ID:GNU>:-fno-gcse>")
