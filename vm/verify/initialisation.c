/* A register may be read before it is assigned exactly when it is live at the function's start. */
#include "vm/flow.h"
#include "vm/liveness.h"
#include "vm/verify/verifier.h"

/* Reports the block's first read of `unset`, unless an assignment comes before it. */
static bool check_reads(luge_verifier *verifier, const luge_block *block, luge_register unset,
                        bool *assigns)
{
    *assigns = false;
    for (size_t position = 0; position < block->instructions.count && !*assigns; position++) {
        const luge_instruction *instruction = &block->instructions.items[position];
        for (uint32_t index = 0; index < instruction->operand_count; index++) {
            if (instruction->operands[index] == unset) {
                luge_verifier_focus(verifier, instruction);
                return luge_refuse(verifier, "initialisation",
                                   "operand %u of `%s` is not assigned on every path to it",
                                   index + 1, luge_opcodes[instruction->opcode].text);
            }
        }
        *assigns = instruction->result == unset;
    }
    return true;
}

/* Searches forwards from the start, along the paths that do not assign `unset`. */
static bool check_paths(luge_verifier *verifier, luge_register unset)
{
    const luge_function *function = verifier->function;
    bool *seen = LUGE_NEW_MANY(verifier->scratch, bool, function->blocks.count);
    luge_blocks queue = {0};
    LUGE_PUSH(verifier->scratch, &queue, 0);
    for (size_t next = 0; next < queue.count; next++) {
        uint32_t block = queue.items[next];
        bool assigns = false;
        if (!check_reads(verifier, &function->blocks.items[block], unset, &assigns)) {
            return false;
        }
        const luge_instruction *end = luge_block_end(function, block);
        for (uint32_t index = 0; !assigns && index < luge_target_count(end); index++) {
            if (!seen[end->targets[index]]) {
                seen[end->targets[index]] = true;
                LUGE_PUSH(verifier->scratch, &queue, end->targets[index]);
            }
        }
    }
    return true;
}

/* The first register that is live at the start but is no parameter, or LUGE_NO_REGISTER. */
static luge_register find_unset(const luge_function *function)
{
    luge_arena arena = {0};
    luge_liveness *liveness = luge_analyse_liveness(&arena, function);
    luge_liveness_seek_start(liveness, 0);
    luge_register found = function->parameter_count;
    while (found < function->registers.count && !luge_is_live(liveness, found)) {
        found++;
    }
    luge_arena_free(&arena);
    return found < function->registers.count ? found : LUGE_NO_REGISTER;
}

bool luge_verify_initialisation(luge_verifier *verifier)
{
    luge_register unset = find_unset(verifier->function);
    return unset == LUGE_NO_REGISTER || check_paths(verifier, unset);
}
