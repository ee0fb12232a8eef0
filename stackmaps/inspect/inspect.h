/* The inspector behind `luge maps`: describes and checks the stack maps of an ELF file.
 *
 * It is a module that `luge` opens on demand, so that other commands start without libdw. */
#ifndef LUGE_STACKMAPS_INSPECT_INSPECT_H
#define LUGE_STACKMAPS_INSPECT_INSPECT_H

#include "support/error.h"

#include <stdio.h>

/* The module's file, and its one exported symbol. */
#define LUGE_INSPECT_FILE "luge-inspect.so"
#define LUGE_INSPECT_SYMBOL "luge_inspect"

typedef struct luge_inspect_options {
    const char *function; /* the only one to cover, or NULL for all */
    bool disassemble;
    bool stats;
    bool check;
    bool json;
} luge_inspect_options;

/* Writes the report to `output`. Returns false if the file cannot be read, in which case nothing is
 * written, or if the check finds a problem. The error does not repeat the path. */
typedef bool luge_inspect_function(const char *path, const luge_inspect_options *options,
                                   FILE *output, luge_error *error);

__attribute__((visibility("default"))) luge_inspect_function luge_inspect;

#endif
