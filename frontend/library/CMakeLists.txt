set(library_files
    array.luge buffer.luge builder.luge heap.luge map.luge numbers.luge parse.luge process.luge
    sort.luge str.luge threads.luge vec.luge)

set(embedded "${CMAKE_CURRENT_BINARY_DIR}/library.c")
add_custom_command(
    OUTPUT "${embedded}"
    COMMAND "${CMAKE_COMMAND}" "-DFILES=${library_files}" "-DOUTPUT=${embedded}" -P embed.cmake
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    DEPENDS embed.cmake ${library_files}
    COMMENT "Embedding the Luge library"
    VERBATIM)

add_library(luge_library STATIC "${embedded}")
target_link_libraries(luge_frontend PRIVATE luge_library)
