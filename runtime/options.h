/* The options of LUGE_GC. */
#ifndef LUGE_RUNTIME_OPTIONS_H
#define LUGE_RUNTIME_OPTIONS_H

#include "support/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A number that is 0 was not given, and the runtime chooses it. */
typedef struct luge_options {
    bool generational;
    size_t nursery_bytes;
    size_t max_bytes;
    size_t stack_bytes;
    size_t threads;
    size_t stress;
    bool verify;
    bool log;
    bool stats;
} luge_options;

/* The options of the running program. */
extern luge_options luge_running_options;

/* Sets `options` to the defaults and then to the comma-separated `text`, which may be NULL; a
 * later setting wins. On failure the error names the option and lists the valid ones. */
bool luge_options_parse(luge_options *options, const char *text, luge_error *error);

#endif
