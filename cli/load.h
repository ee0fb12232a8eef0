/* Loading a program for a command that also writes a file. */
#ifndef LUGE_CLI_LOAD_H
#define LUGE_CLI_LOAD_H

#include "frontend/frontend.h"

/* Like luge_load_module, and appends the path of every file that was read to `sources`. */
luge_module *luge_load_module_and_sources(luge_arena *arena, const char *path,
                                          luge_source_paths *sources);

#endif
