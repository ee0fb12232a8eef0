/* The verifier. A module that passes cannot corrupt the heap or crash an engine, `extern` aside.
 * docs/bytecode.md lists the rules. */
#ifndef LUGE_VM_VERIFY_H
#define LUGE_VM_VERIFY_H

#include "support/error.h"
#include "vm/bytecode.h"

/* Checks a module that came from the file `path`. A refusal is a whole diagnostic that names the
 * line, the function and the rule. It may add types to the module, and changes nothing else. */
bool luge_verify(luge_module *module, const char *path, luge_error *error);

#endif
