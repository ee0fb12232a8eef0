/* The parts of `luge` that need large libraries, and so are loaded only by commands that use them.
 */
#ifndef LUGE_CLI_PLUGIN_H
#define LUGE_CLI_PLUGIN_H

#include "support/arena.h"

typedef struct luge_plugin {
    const char *description; /* for messages, as in "the code generator" */
    const char *file;
    const char *symbol;
} luge_plugin;

/* The folder that holds the plug-in: lib/luge beside `luge`, as in the build folder, or beside its
 * bin/, as installed. Returns NULL after reporting that there is none. */
const char *luge_plugin_folder(luge_arena *arena, const luge_plugin *plugin);

/* Loads the plug-in for good and returns its symbol, or NULL after reporting why not. */
void *luge_plugin_load(luge_arena *arena, const luge_plugin *plugin);

#endif
