/* The source of the library, which is written in Luge and embedded when the compiler is built.
 *
 * Its files form one module, whose `pub` names are in scope everywhere. A function without a body
 * is an intrinsic, which frontend/lower/intrinsics.c turns into an instruction. */
#ifndef LUGE_FRONTEND_LIBRARY_LIBRARY_H
#define LUGE_FRONTEND_LIBRARY_LIBRARY_H

#include <stddef.h>

typedef struct luge_library_file {
    const char *name; /* as backtraces and diagnostics show it: "library/vec.luge" */
    const char *text; /* UTF-8, with a NUL after it */
    size_t size_bytes;
} luge_library_file;

/* Every file of the library, and how many there are. */
extern const luge_library_file luge_library_files[];
extern const size_t luge_library_file_count;

#endif
