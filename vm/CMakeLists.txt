add_library(luge_bytecode STATIC bytecode.c layout.c)
target_link_libraries(luge_bytecode PUBLIC luge_support)
