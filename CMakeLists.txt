cmake_minimum_required(VERSION 3.20)
project(luge VERSION 0.1.0 LANGUAGES C)

option(LUGE_WERROR "Treat compiler warnings as errors" OFF)
set(LUGE_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize=")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include_directories("${PROJECT_SOURCE_DIR}")
add_compile_definitions(_GNU_SOURCE)
add_compile_options(
    -Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wvla
    -Wformat=2 -Wundef -Wwrite-strings
    # Stack walks and backtraces follow frame pointers through the runtime.
    -fno-omit-frame-pointer
    # Luge's arithmetic is never fused.
    -ffp-contract=off
    "-ffile-prefix-map=${PROJECT_SOURCE_DIR}/=")
if(LUGE_WERROR)
    add_compile_options(-Werror)
endif()
if(LUGE_SANITIZE)
    add_compile_options(-g1 -fsanitize=${LUGE_SANITIZE} -fno-sanitize-recover=all)
    add_link_options(-fsanitize=${LUGE_SANITIZE})
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
set(LUGE_LLVM_VERSION 19 CACHE STRING "The major version of LLVM to build with")
find_package(LLVM REQUIRED CONFIG HINTS "/usr/lib/llvm-${LUGE_LLVM_VERSION}/lib/cmake/llvm")

foreach(folder support stackmaps runtime vm frontend codegen cli)
    add_subdirectory(${folder})
endforeach()

enable_testing()
add_subdirectory(tests)
