target_sources(luge_frontend PRIVATE
    branches.c calls.c emitter.c expressions.c fold.c functions.c globals.c intrinsics.c
    literals.c lower.c operators.c places.c statements.c tables.c tidy_blocks.c tidy_registers.c
    types.c)
