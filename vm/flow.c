#include "vm/flow.h"

const luge_blocks *luge_predecessors(luge_arena *arena, const luge_function *function)
{
    luge_blocks *predecessors = LUGE_NEW_MANY(arena, luge_blocks, function->blocks.count);
    for (uint32_t block = 0; block < function->blocks.count; block++) {
        const luge_instruction *end = luge_block_end(function, block);
        for (uint32_t target = 0; target < luge_target_count(end); target++) {
            LUGE_PUSH(arena, &predecessors[end->targets[target]], block);
        }
    }
    return predecessors;
}

/* Tries the first target last, so that it comes first in reverse. */
static bool find_unseen_successor(const luge_function *function, uint32_t block, const bool *seen,
                                  uint32_t *successor)
{
    const luge_instruction *end = luge_block_end(function, block);
    for (uint32_t left = luge_target_count(end); left > 0; left--) {
        *successor = end->targets[left - 1];
        if (!seen[*successor]) {
            return true;
        }
    }
    return false;
}

luge_blocks luge_block_order(luge_arena *arena, const luge_function *function)
{
    size_t block_count = function->blocks.count;
    bool *seen = LUGE_NEW_MANY(arena, bool, block_count);
    uint32_t *order = LUGE_NEW_MANY(arena, uint32_t, block_count);
    size_t count = 0;

    luge_blocks path = {0};
    LUGE_PUSH(arena, &path, 0);
    while (path.count > 0) {
        uint32_t block = path.items[path.count - 1];
        uint32_t successor = 0;
        seen[block] = true;
        if (find_unseen_successor(function, block, seen, &successor)) {
            LUGE_PUSH(arena, &path, successor);
        } else {
            path.count--;
            order[block_count - ++count] = block;
        }
    }
    return (luge_blocks){order + block_count - count, count, count};
}

const bool *luge_crossing_registers(luge_arena *arena, const luge_function *function)
{
    bool *crosses = LUGE_NEW_MANY(arena, bool, function->registers.count);
    const luge_block **assigned_in =
        LUGE_NEW_MANY(arena, const luge_block *, function->registers.count);
    for (size_t index = 0; index < function->blocks.count; index++) {
        const luge_block *block = &function->blocks.items[index];
        for (size_t position = 0; position < block->instructions.count; position++) {
            const luge_instruction *instruction = &block->instructions.items[position];
            for (uint32_t operand = 0; operand < instruction->operand_count; operand++) {
                luge_register read = instruction->operands[operand];
                crosses[read] = crosses[read] || assigned_in[read] != block;
            }
            if (instruction->result != LUGE_NO_REGISTER) {
                assigned_in[instruction->result] = block;
            }
        }
    }
    return crosses;
}
