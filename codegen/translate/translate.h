/* The first half of codegen: from bytecode to IR for the abstract machine of abstract.h. */
#ifndef LUGE_CODEGEN_TRANSLATE_TRANSLATE_H
#define LUGE_CODEGEN_TRANSLATE_TRANSLATE_H

#include "codegen/ir.h"
#include "vm/layout.h"

/* Fills the empty module in `ir`, which has its data layout, from verified bytecode. `optimise`
 * says that the optimiser will run, and so allows forms that only pay after it. */
void luge_translate(const luge_ir *ir, const luge_module *module, const luge_heap_plan *plan,
                    bool optimise);

#endif
