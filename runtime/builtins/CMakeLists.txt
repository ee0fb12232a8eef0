target_sources(luge_runtime PRIVATE
    cells.c decimal.c files.c foreign.c numbers.c scratch.c streams.c strings.c system.c text.c)
