/* Reads and parses the files of a program. */
#ifndef LUGE_FRONTEND_CHECK_LOAD_H
#define LUGE_FRONTEND_CHECK_LOAD_H

#include "frontend/check/program.h"

/* Fills the program's `files` with the library, the file at `path` and all that it imports; the
 * file at `path` comes last. Returns whether they are fit to be checked, which they can be in
 * spite of errors. */
bool luge_load_files(luge_arena *arena, luge_program *program, const char *path,
                     luge_diagnostics *diagnostics);

#endif
