/* Tidies the graph of blocks. No jump leads to the first block. */
#include "frontend/lower/tidy.h"

typedef struct graph {
    luge_arena *scratch;
    luge_block *blocks;
    uint32_t count;
    uint32_t *entries; /* by block: how many ways lead into it; 0 if it cannot be reached */
} graph;

/* ---- Jumps to jumps ---- */

static bool only_jumps(const luge_block *block)
{
    return block->instructions.items[0].opcode == LUGE_OP_JUMP;
}

/* The first block from `start` on that does more than jump, or any block of an empty loop.
 * `known` remembers each answer, so no chain is followed twice; 0 is for none yet. */
static uint32_t destination(const graph *code, uint32_t *known, uint32_t start)
{
    uint32_t end = start;
    while (known[end] == 0 && only_jumps(&code->blocks[end])) {
        known[end] = end;
        end = luge_last_instruction(&code->blocks[end])->targets[0];
    }
    uint32_t answer = known[end] != 0 ? known[end] : end;
    for (uint32_t block = start; block != end;) {
        known[block] = answer;
        block = luge_last_instruction(&code->blocks[block])->targets[0];
    }
    return answer;
}

static void short_cut_jumps(const graph *code)
{
    uint32_t *known = LUGE_NEW_MANY(code->scratch, uint32_t, code->count);
    for (uint32_t block = 0; block < code->count; block++) {
        luge_instruction *last = luge_last_instruction(&code->blocks[block]);
        for (uint32_t index = 0; index < luge_target_count(last); index++) {
            last->targets[index] = destination(code, known, last->targets[index]);
        }
    }
}

/* ---- Joining and dropping blocks ---- */

static void count_entries(const graph *code)
{
    uint32_t *waiting = LUGE_NEW_MANY(code->scratch, uint32_t, code->count);
    uint32_t waiting_count = 1;
    code->entries[0] = 1;
    while (waiting_count > 0) {
        const luge_instruction *last =
            luge_last_instruction(&code->blocks[waiting[--waiting_count]]);
        for (uint32_t index = 0; index < luge_target_count(last); index++) {
            if (code->entries[last->targets[index]]++ == 0) {
                waiting[waiting_count++] = last->targets[index];
            }
        }
    }
}

/* While `block` ends with the only way into another, takes over that one's instructions. */
static void absorb_successors(const graph *code, luge_block *block)
{
    for (;;) {
        const luge_instruction *last = luge_last_instruction(block);
        if (last->opcode != LUGE_OP_JUMP || code->entries[last->targets[0]] != 1) {
            return;
        }
        const luge_block *next = &code->blocks[last->targets[0]];
        code->entries[last->targets[0]] = 0;
        block->instructions.count--;
        for (size_t index = 0; index < next->instructions.count; index++) {
            LUGE_PUSH(code->scratch, &block->instructions, next->instructions.items[index]);
        }
    }
}

/* Closes the gaps, and returns how many blocks are left. */
static uint32_t drop_unreached(const graph *code)
{
    uint32_t *numbers = LUGE_NEW_MANY(code->scratch, uint32_t, code->count);
    uint32_t kept = 0;
    for (uint32_t block = 0; block < code->count; block++) {
        if (code->entries[block] > 0) {
            numbers[block] = kept;
            code->blocks[kept++] = code->blocks[block];
        }
    }
    for (uint32_t block = 0; block < kept; block++) {
        luge_instruction *last = luge_last_instruction(&code->blocks[block]);
        for (uint32_t index = 0; index < luge_target_count(last); index++) {
            last->targets[index] = numbers[last->targets[index]];
        }
    }
    return kept;
}

void luge_tidy_blocks(luge_arena *scratch, luge_function *function)
{
    graph code = {scratch, function->blocks.items, (uint32_t)function->blocks.count,
                  LUGE_NEW_MANY(scratch, uint32_t, function->blocks.count)};
    short_cut_jumps(&code);
    count_entries(&code);
    for (uint32_t block = 0; block < code.count; block++) {
        if (code.entries[block] > 0) {
            absorb_successors(&code, &code.blocks[block]);
        }
    }
    function->blocks.count = drop_unreached(&code);
}
