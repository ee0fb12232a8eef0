/* From a checked program to bytecode. */
#ifndef LUGE_FRONTEND_LOWER_LOWER_H
#define LUGE_FRONTEND_LOWER_LOWER_H

#include "frontend/check/program.h"
#include "vm/bytecode.h"

/* A module in `arena` with an instance of each function and type that the program uses. It passes
 * the verifier, and may point into the program. Cannot fail. */
luge_module *luge_lower(luge_arena *arena, const luge_program *program);

#endif
