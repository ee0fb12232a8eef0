/* Translates bytecode to steps. */
#ifndef LUGE_VM_INTERPRETER_TRANSLATE_H
#define LUGE_VM_INTERPRETER_TRANSLATE_H

#include "vm/interpreter/foreign.h"
#include "vm/layout.h"

/* Translates a valid module, in its arena. The steps have no handlers yet. Returns NULL if they
 * are too many for one to reach another. */
luge_image *luge_translate(const luge_module *module, const luge_heap_plan *plan,
                           luge_foreign **externs);

#endif
