/* The passes that turn the emitter's plain code into tight code, in the order in which they run.
 * Each takes time in step with the size of the function, and its memory from `scratch`. */
#ifndef LUGE_FRONTEND_LOWER_TIDY_H
#define LUGE_FRONTEND_LOWER_TIDY_H

#include "vm/bytecode.h"

/* Removes instructions that do nothing but make a value which is never read. */
void luge_remove_dead_values(luge_arena *scratch, luge_function *function);

/* Short-cuts jumps to jumps, joins blocks that always run together, and drops those that cannot be
 * reached. The others keep their order. Instructions may move into `scratch`. */
void luge_tidy_blocks(luge_arena *scratch, luge_function *function);

/* Writes results straight to where they would be moved, and lets temporaries that stay within one
 * block share registers, so that frames are small however long the function is. */
void luge_tidy_registers(luge_arena *scratch, luge_function *function);

/* The instruction that ends a block. */
static inline luge_instruction *luge_last_instruction(const luge_block *block)
{
    return &block->instructions.items[block->instructions.count - 1];
}

#endif
