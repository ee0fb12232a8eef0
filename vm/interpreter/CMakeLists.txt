pkg_check_modules(FFI REQUIRED IMPORTED_TARGET GLOBAL libffi)

add_library(luge_interpreter STATIC
    dispatch.c emit.c foreign.c interpreter.c runtime_calls.c select_call.c select_heap.c
    select_scalar.c select_test.c simplify.c slots.c stack.c statics.c translate.c)
target_link_libraries(luge_interpreter
    PUBLIC luge_bytecode luge_runtime
    PRIVATE PkgConfig::FFI ${CMAKE_DL_LIBS} m)

# Each handler must end with its own jump, which is then predicted by itself. These optimisations
# would merge them all into one, at half the speed: the vectoriser packs the machine's registers.
set_property(SOURCE dispatch.c PROPERTY COMPILE_OPTIONS
    -fno-tree-slp-vectorize $<$<C_COMPILER_ID:GNU>:-fno-gcse> -fno-math-errno)

# Instrumenting hundreds of pairs is slow, and they only repeat the single handlers.
if(LUGE_SANITIZE)
    target_compile_definitions(luge_interpreter PRIVATE LUGE_FEW_PAIRS)
endif()
