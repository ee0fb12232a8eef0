/* Calls to C, through libffi. */
#ifndef LUGE_VM_INTERPRETER_FOREIGN_H
#define LUGE_VM_INTERPRETER_FOREIGN_H

#include "vm/interpreter/interpreter.h"
#include "vm/interpreter/step.h"

/* A C function that has been found. */
typedef struct luge_foreign luge_foreign;

/* Finds a module's externs, and returns them by index, in its arena. The libraries stay loaded.
 * If anything is missing, says what on standard error and returns NULL. */
luge_foreign **luge_find_externs(const luge_module *module, const luge_libraries *libraries);

/* Calls a C function. The `arguments` are not roots, and may be overwritten. May collect. */
luge_value luge_call_foreign(luge_foreign *foreign, luge_value *arguments);

#endif
