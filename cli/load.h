/* Loading a program, for the commands that need more or less than luge_load_module gives. */
#ifndef LUGE_CLI_LOAD_H
#define LUGE_CLI_LOAD_H

#include "frontend/frontend.h"

/* Like luge_load_module, and appends the path of every file that was read to `sources`. */
luge_module *luge_load_module_and_sources(luge_arena *arena, const char *path,
                                          luge_source_paths *sources);

/* Reports the same errors as luge_load_module, but sooner: of the module that it returns, only
 * the externs may be used. */
luge_module *luge_load_externs(luge_arena *arena, const char *path);

#endif
