add_library(luge_frontend STATIC
    check/type.c)
target_link_libraries(luge_frontend PUBLIC luge_bytecode luge_support)

foreach(folder library lower)
    if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt")
        add_subdirectory(${folder})
    endif()
endforeach()
