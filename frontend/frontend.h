/* The front end: from a .luge file to typed, monomorphic bytecode.
 *
 *   syntax/   reads one file and parses it into a tree
 *   check/    follows the imports, resolves names and gives every expression its type
 *   lower/    instantiates what the program uses and emits its bytecode
 *   library/  the library, written in Luge */
#ifndef LUGE_FRONTEND_FRONTEND_H
#define LUGE_FRONTEND_FRONTEND_H

#include "vm/bytecode.h"

#include <stdio.h>

/* Compiles the program that starts in the file at `path`. The result lives in `arena`. On
 * failure, prints every error to `errors` (in colour if that is a terminal) and returns NULL. */
luge_module *luge_compile(luge_arena *arena, const char *path, FILE *errors);

/* Reports the same errors as luge_compile, without making bytecode. Returns whether there were
 * none. */
bool luge_check(luge_arena *arena, const char *path, FILE *errors);

#endif
