/* A bit matrix of registers by blocks would be too large for a function with 100,000 of one and
 * 15,000 of the other, and nearly empty. So registers are ranked to put those that are live across
 * blocks side by side, and are solved 64 at a time, backwards from the blocks that read them. Time
 * and memory follow the words of that matrix that are not zero. */
#include "vm/liveness.h"

#include "vm/flow.h"

enum { WORD_BITS = 64 };

/* One word of a set of ranks. */
typedef struct live_word {
    uint64_t bits;
    uint32_t index;
    const struct live_word *next;
} live_word;

struct luge_liveness {
    luge_arena *arena;
    const luge_function *function;
    uint32_t *rank_of;         /* by register; references rank below all scalars */
    luge_register *by_rank;    /* the inverse */
    uint32_t reference_count;  /* the first rank of a scalar */
    const live_word **live_in; /* by block */

    uint64_t *cursor;                  /* the ranks that are live at the cursor */
    LUGE_ARRAY(uint32_t) cursor_words; /* includes each word of `cursor` that is not zero */
    bool *is_cursor_word;              /* by word: whether it is in that list */
    luge_registers listed;
};

static uint64_t bit_of(uint32_t rank)
{
    return UINT64_C(1) << (rank % WORD_BITS);
}

static size_t word_count(const luge_function *function)
{
    return function->registers.count / WORD_BITS + 1;
}

static bool holds_reference(const luge_function *function, luge_register holder)
{
    return luge_type_is_reference(function->registers.items[holder].type);
}

/* ---- Ranking ---- */

/* Gives the ranks from `rank` to one class of registers, and returns the next. */
static uint32_t rank_class(luge_liveness *liveness, uint32_t rank, bool references,
                           const bool *crosses, bool crossing)
{
    for (luge_register next = 0; next < liveness->function->registers.count; next++) {
        if (holds_reference(liveness->function, next) == references && crosses[next] == crossing) {
            liveness->rank_of[next] = rank;
            liveness->by_rank[rank++] = next;
        }
    }
    return rank;
}

static void rank_registers(luge_liveness *liveness)
{
    const bool *crosses = luge_crossing_registers(liveness->arena, liveness->function);
    uint32_t rank = rank_class(liveness, 0, true, crosses, false);
    liveness->reference_count = rank_class(liveness, rank, true, crosses, true);
    rank = rank_class(liveness, liveness->reference_count, false, crosses, true);
    rank_class(liveness, rank, false, crosses, false);
}

/* ---- Solving ---- */

/* What one block does to the 64 registers of one word. */
typedef struct block_effect {
    uint32_t block;
    uint64_t read_first;
    uint64_t assigned;
} block_effect;

typedef LUGE_ARRAY(block_effect) block_effects;

typedef struct flow_solver {
    luge_liveness *liveness;
    const luge_blocks *predecessors;
    block_effects *effects; /* by word */
    /* For the word that is being solved. The arrays go by block, and are zero between words. */
    uint64_t *assigned;
    uint64_t *live;
    luge_blocks reached; /* where `live` is not zero */
    luge_blocks pending; /* where `live` has grown */
} flow_solver;

static block_effect *effect_on(flow_solver *solver, uint32_t block, uint32_t rank)
{
    block_effects *effects = &solver->effects[rank / WORD_BITS];
    if (effects->count == 0 || effects->items[effects->count - 1].block != block) {
        LUGE_PUSH(solver->liveness->arena, effects, (block_effect){.block = block});
    }
    return &effects->items[effects->count - 1];
}

static void record_effects(flow_solver *solver, uint32_t block, const luge_instruction *instruction)
{
    const uint32_t *rank_of = solver->liveness->rank_of;
    for (uint32_t operand = 0; operand < instruction->operand_count; operand++) {
        uint32_t rank = rank_of[instruction->operands[operand]];
        block_effect *effect = effect_on(solver, block, rank);
        effect->read_first |= bit_of(rank) & ~effect->assigned;
    }
    if (instruction->result != LUGE_NO_REGISTER) {
        uint32_t rank = rank_of[instruction->result];
        effect_on(solver, block, rank)->assigned |= bit_of(rank);
    }
}

static void make_live_in(flow_solver *solver, uint32_t block, uint64_t bits)
{
    if ((bits & ~solver->live[block]) == 0) {
        return;
    }
    if (solver->live[block] == 0) {
        LUGE_PUSH(solver->liveness->arena, &solver->reached, block);
    }
    solver->live[block] |= bits;
    LUGE_PUSH(solver->liveness->arena, &solver->pending, block);
}

static void propagate(flow_solver *solver)
{
    while (solver->pending.count > 0) {
        uint32_t block = solver->pending.items[--solver->pending.count];
        const luge_blocks *predecessors = &solver->predecessors[block];
        for (size_t index = 0; index < predecessors->count; index++) {
            uint32_t earlier = predecessors->items[index];
            make_live_in(solver, earlier, solver->live[block] & ~solver->assigned[earlier]);
        }
    }
}

static void solve_word(flow_solver *solver, uint32_t word)
{
    const block_effects *effects = &solver->effects[word];
    for (size_t index = 0; index < effects->count; index++) {
        const block_effect *effect = &effects->items[index];
        solver->assigned[effect->block] = effect->assigned;
        make_live_in(solver, effect->block, effect->read_first);
    }
    propagate(solver);

    while (solver->reached.count > 0) {
        uint32_t block = solver->reached.items[--solver->reached.count];
        live_word *solved = LUGE_NEW(solver->liveness->arena, live_word);
        *solved = (live_word){solver->live[block], word, solver->liveness->live_in[block]};
        solver->liveness->live_in[block] = solved;
        solver->live[block] = 0;
    }
    for (size_t index = 0; index < effects->count; index++) {
        solver->assigned[effects->items[index].block] = 0;
    }
}

static void solve(luge_liveness *liveness)
{
    luge_arena *arena = liveness->arena;
    const luge_function *function = liveness->function;
    flow_solver solver = {
        .liveness = liveness,
        .predecessors = luge_predecessors(arena, function),
        .effects = LUGE_NEW_MANY(arena, block_effects, word_count(function)),
        .assigned = LUGE_NEW_MANY(arena, uint64_t, function->blocks.count),
        .live = LUGE_NEW_MANY(arena, uint64_t, function->blocks.count),
    };
    for (uint32_t index = 0; index < function->blocks.count; index++) {
        const luge_block *block = &function->blocks.items[index];
        for (size_t position = 0; position < block->instructions.count; position++) {
            record_effects(&solver, index, &block->instructions.items[position]);
        }
    }
    for (uint32_t word = 0; word < word_count(function); word++) {
        solve_word(&solver, word);
    }
}

luge_liveness *luge_analyse_liveness(luge_arena *arena, const luge_function *function)
{
    luge_liveness *liveness = LUGE_NEW(arena, luge_liveness);
    *liveness = (luge_liveness){
        .arena = arena,
        .function = function,
        .rank_of = LUGE_NEW_MANY(arena, uint32_t, function->registers.count),
        .by_rank = LUGE_NEW_MANY(arena, luge_register, function->registers.count),
        .live_in = LUGE_NEW_MANY(arena, const live_word *, function->blocks.count),
        .cursor = LUGE_NEW_MANY(arena, uint64_t, word_count(function)),
        .is_cursor_word = LUGE_NEW_MANY(arena, bool, word_count(function)),
    };
    rank_registers(liveness);
    solve(liveness);
    return liveness;
}

/* ---- The cursor ---- */

static void add_bits(luge_liveness *liveness, uint32_t word, uint64_t bits)
{
    if (!liveness->is_cursor_word[word]) {
        liveness->is_cursor_word[word] = true;
        LUGE_PUSH(liveness->arena, &liveness->cursor_words, word);
    }
    liveness->cursor[word] |= bits;
}

static void add_register(luge_liveness *liveness, luge_register added)
{
    uint32_t rank = liveness->rank_of[added];
    add_bits(liveness, rank / WORD_BITS, bit_of(rank));
}

static void remove_register(luge_liveness *liveness, luge_register removed)
{
    uint32_t rank = liveness->rank_of[removed];
    liveness->cursor[rank / WORD_BITS] &= ~bit_of(rank);
}

static void add_live_in(luge_liveness *liveness, uint32_t block)
{
    for (const live_word *word = liveness->live_in[block]; word != NULL; word = word->next) {
        add_bits(liveness, word->index, word->bits);
    }
}

static void clear_cursor(luge_liveness *liveness)
{
    while (liveness->cursor_words.count > 0) {
        uint32_t word = liveness->cursor_words.items[--liveness->cursor_words.count];
        liveness->cursor[word] = 0;
        liveness->is_cursor_word[word] = false;
    }
}

void luge_liveness_seek_start(luge_liveness *liveness, uint32_t block)
{
    clear_cursor(liveness);
    add_live_in(liveness, block);
}

void luge_liveness_seek_end(luge_liveness *liveness, uint32_t block)
{
    clear_cursor(liveness);
    const luge_instruction *end = luge_block_end(liveness->function, block);
    for (uint32_t target = 0; target < luge_target_count(end); target++) {
        add_live_in(liveness, end->targets[target]);
    }
}

void luge_liveness_step_back(luge_liveness *liveness, const luge_instruction *instruction)
{
    if (instruction->result != LUGE_NO_REGISTER) {
        remove_register(liveness, instruction->result);
    }
    for (uint32_t operand = 0; operand < instruction->operand_count; operand++) {
        add_register(liveness, instruction->operands[operand]);
    }
}

bool luge_is_live(const luge_liveness *liveness, luge_register candidate)
{
    uint32_t rank = liveness->rank_of[candidate];
    return (liveness->cursor[rank / WORD_BITS] & bit_of(rank)) != 0;
}

static void list_word(luge_liveness *liveness, uint32_t word, size_t end_rank)
{
    for (uint64_t bits = liveness->cursor[word]; bits != 0; bits &= bits - 1) {
        uint32_t rank = word * WORD_BITS + (uint32_t)__builtin_ctzll(bits);
        if (rank >= end_rank) {
            return;
        }
        LUGE_PUSH(liveness->arena, &liveness->listed, liveness->by_rank[rank]);
    }
}

/* Also forgets the words that have become zero, so that a long block stays linear. */
static luge_registers list_ranks_below(luge_liveness *liveness, size_t end_rank)
{
    size_t kept = 0;
    liveness->listed.count = 0;
    for (size_t index = 0; index < liveness->cursor_words.count; index++) {
        uint32_t word = liveness->cursor_words.items[index];
        liveness->is_cursor_word[word] = liveness->cursor[word] != 0;
        if (liveness->is_cursor_word[word]) {
            liveness->cursor_words.items[kept++] = word;
            list_word(liveness, word, end_rank);
        }
    }
    liveness->cursor_words.count = kept;
    return liveness->listed;
}

luge_registers luge_live_registers(luge_liveness *liveness)
{
    return list_ranks_below(liveness, liveness->function->registers.count);
}

luge_registers luge_live_references(luge_liveness *liveness)
{
    return list_ranks_below(liveness, liveness->reference_count);
}

/* ---- Safepoints ---- */

/* A record is filled in after it is allocated, and what C wrote to a [byte] is copied back. */
static bool is_needed_afterwards(const luge_instruction *safepoint, const luge_type *operand)
{
    switch (safepoint->opcode) {
    case LUGE_OP_SOME:
    case LUGE_OP_NEW:
    case LUGE_OP_VARIANT:
    case LUGE_OP_CLOSURE:
        return true;
    case LUGE_OP_CALL_EXTERN:
        return operand->kind == LUGE_TYPE_ARRAY;
    default:
        return false;
    }
}

luge_registers luge_safepoint_roots(luge_liveness *liveness, const luge_instruction *safepoint)
{
    if (safepoint->result != LUGE_NO_REGISTER) {
        remove_register(liveness, safepoint->result);
    }
    for (uint32_t index = 0; index < safepoint->operand_count; index++) {
        luge_register operand = safepoint->operands[index];
        if (is_needed_afterwards(safepoint, liveness->function->registers.items[operand].type)) {
            add_register(liveness, operand);
        }
    }
    return luge_live_references(liveness);
}

bool luge_is_safepoint(const luge_function *function, const luge_instruction *instruction)
{
    switch (instruction->opcode) {
    case LUGE_OP_SOME:
        return luge_type_is_boxed(function->registers.items[instruction->result].type);
    case LUGE_OP_VARIANT:
    case LUGE_OP_CLOSURE:
        return instruction->operand_count > 0;
    case LUGE_OP_CALL_BUILTIN:
        return luge_builtins[instruction->index].effect == LUGE_EFFECT_COLLECTS;
    default:
        return (luge_opcodes[instruction->opcode].flags & LUGE_COLLECTS) != 0;
    }
}
