# Writes to OUTPUT the C file that defines what library.h declares, from the list FILES.
set(arrays "")
set(rows "")
foreach(file IN LISTS FILES)
    string(MAKE_C_IDENTIFIER "${file}" name)
    file(READ "${file}" digits HEX)
    string(REGEX REPLACE "(..)" "'\\\\x\\1'," characters "${digits}")
    string(APPEND arrays "static const char ${name}[] = {${characters}0};\n")
    string(APPEND rows "    {\"library/${file}\", ${name}, sizeof ${name} - 1},\n")
endforeach()

list(LENGTH FILES count)
file(WRITE "${OUTPUT}"
    "#include \"frontend/library/library.h\"\n\n${arrays}\n"
    "const luge_library_file luge_library_files[] = {\n${rows}};\n"
    "const size_t luge_library_file_count = ${count};\n")
