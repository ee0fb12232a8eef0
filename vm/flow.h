/* How control flows between the blocks of a function. Every block must end with one instruction
 * whose targets exist. */
#ifndef LUGE_VM_FLOW_H
#define LUGE_VM_FLOW_H

#include "vm/bytecode.h"

typedef LUGE_ARRAY(uint32_t) luge_blocks;

/* The instruction that ends a block. */
static inline const luge_instruction *luge_block_end(const luge_function *function, uint32_t block)
{
    const luge_block *ended = &function->blocks.items[block];
    return &ended->instructions.items[ended->instructions.count - 1];
}

/* For each block, the blocks that may jump to it. */
const luge_blocks *luge_predecessors(luge_arena *arena, const luge_function *function);

/* The blocks that can be reached, in reverse postorder: only an edge that closes a loop goes
 * backwards. */
luge_blocks luge_block_order(luge_arena *arena, const luge_function *function);

/* For each register, whether some block reads it before assigning it. No other register carries a
 * value from one block to the next. */
const bool *luge_crossing_registers(luge_arena *arena, const luge_function *function);

#endif
