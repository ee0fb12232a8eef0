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

typedef LUGE_ARRAY(const char *) luge_source_paths;

/* Compiles the program that starts in the file at `path`, and adds the path of each of its files
 * to `sources`. The result lives in `arena`. On failure, prints every error to `errors` (in colour
 * if that is a terminal) and returns NULL. */
luge_module *luge_compile_with_sources(luge_arena *arena, const char *path, FILE *errors,
                                       luge_source_paths *sources);

/* The same without making any code: the module holds only the `extern`s that are declared, for the
 * caller to look up. A file that declares something `pub` needs no `main`. */
luge_module *luge_check_sources(luge_arena *arena, const char *path, FILE *errors,
                                luge_source_paths *sources);

#endif
