/* Room for the compiler's recursion, whatever the user's stack limit is. */
#ifndef LUGE_CLI_STACK_H
#define LUGE_CLI_STACK_H

#include <stdbool.h>

/* Calls `work` on a stack that holds the deepest nesting that the language allows, and returns
 * its result. Returns false after reporting that there is no such stack to be had. */
bool luge_call_on_deep_stack(bool (*work)(void *context), void *context);

#endif
