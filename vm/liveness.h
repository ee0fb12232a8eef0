/* Liveness: a register is live at a point if some path from there reads it before assigning it.
 *
 * The analysis keeps only what is live at the start of each block. Anything finer is asked of a
 * cursor, which is put at one end of a block and walks backwards through it. */
#ifndef LUGE_VM_LIVENESS_H
#define LUGE_VM_LIVENESS_H

#include "vm/bytecode.h"

typedef struct luge_liveness luge_liveness;

typedef LUGE_ARRAY(luge_register) luge_registers;

/* Analyses a function whose registers and jump targets all exist. */
luge_liveness *luge_analyse_liveness(luge_arena *arena, const luge_function *function);

/* Puts the cursor before the first instruction of a block. */
void luge_liveness_seek_start(luge_liveness *liveness, uint32_t block);

/* Puts the cursor after the last instruction of a block. */
void luge_liveness_seek_end(luge_liveness *liveness, uint32_t block);

/* Moves the cursor from just after `instruction` to just before it. */
void luge_liveness_step_back(luge_liveness *liveness, const luge_instruction *instruction);

/* Whether a register is live at the cursor. */
bool luge_is_live(const luge_liveness *liveness, luge_register candidate);

/* The registers that are live at the cursor, each once and in no order. The caller may reorder
 * them. The next call of this function or of the two below overwrites the list. */
luge_registers luge_live_registers(luge_liveness *liveness);

/* The same, but only those that hold references. */
luge_registers luge_live_references(luge_liveness *liveness);

/* The references that a collection during `safepoint` must keep, given the cursor just after it:
 * those that are read later, and the operands that the instruction itself needs afterwards. An
 * argument belongs to the callee, so passing it keeps nothing alive. Moves the cursor into the
 * instruction, from where luge_liveness_step_back goes on. */
luge_registers luge_safepoint_roots(luge_liveness *liveness, const luge_instruction *safepoint);

/* Whether a collection can run during an instruction of `function`. */
bool luge_is_safepoint(const luge_function *function, const luge_instruction *instruction);

#endif
