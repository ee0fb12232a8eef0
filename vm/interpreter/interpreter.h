/* The interpreter: runs bytecode on the same runtime, heap and collectors as native code. */
#ifndef LUGE_VM_INTERPRETER_INTERPRETER_H
#define LUGE_VM_INTERPRETER_INTERPRETER_H

#include "vm/bytecode.h"

/* Where `extern` functions are looked for, beside the C library and its maths. */
typedef struct luge_libraries {
    const char *const *names; /* as after -l */
    size_t name_count;
    const char *const *folders; /* as after -L */
    size_t folder_count;
} luge_libraries;

/* Whether the libraries and all the `extern` functions of a module can be found. Says on standard
 * error which cannot. */
bool luge_externs_exist(const luge_module *module, const luge_libraries *libraries);

/* Runs a valid module under the options in LUGE_GC, and exits with its status. `arguments` are
 * those of the program, without its name. If a library or an `extern` function cannot be found,
 * says so and exits with status 1 before the program starts. */
_Noreturn void luge_interpret(const luge_module *module, const luge_libraries *libraries,
                              int argument_count, char **arguments);

#endif
