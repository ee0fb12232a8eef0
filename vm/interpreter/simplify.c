#include "vm/interpreter/simplify.h"

typedef struct simplifier {
    luge_arena *arena;
    const luge_function *original;
    luge_simple_function *simple;
    const bool *crosses;      /* by original register */
    luge_register *renamed;   /* by original register: the new one that has its value now */
    luge_register *stands_in; /* by new register: the one that replaces it, or itself */
} simplifier;

/* ---- Splitting registers ---- */

static luge_register add_register(simplifier *state, luge_register original)
{
    luge_function *function = &state->simple->function;
    luge_register_info info = state->original->registers.items[original];
    if (info.type->kind == LUGE_TYPE_OPTIONAL && !luge_type_is_boxed(info.type)) {
        info.type = info.type->element;
    }
    LUGE_PUSH(state->arena, &function->registers, info);
    return (luge_register)function->registers.count - 1;
}

static luge_instruction rename_registers(simplifier *state, luge_instruction instruction)
{
    luge_register *operands = LUGE_NEW_MANY(state->arena, luge_register, instruction.operand_count);
    for (uint32_t index = 0; index < instruction.operand_count; index++) {
        operands[index] = state->renamed[instruction.operands[index]];
    }
    instruction.operands = operands;

    luge_register result = instruction.result;
    if (result == LUGE_NO_REGISTER) {
        return instruction;
    }
    if (instruction.opcode == LUGE_OP_SOME &&
        !luge_type_is_boxed(state->original->registers.items[result].type)) {
        instruction.opcode = LUGE_OP_MOVE;
    }
    if (!state->crosses[result]) {
        state->renamed[result] = add_register(state, result);
    }
    instruction.result = state->renamed[result];
    return instruction;
}

static luge_block copy_block(simplifier *state, uint32_t index)
{
    luge_block copy = {0};
    if (!state->simple->is_reached[index]) {
        luge_instruction end = {.opcode = LUGE_OP_UNREACHABLE, .result = LUGE_NO_REGISTER};
        LUGE_PUSH(state->arena, &copy.instructions, end);
        return copy;
    }
    const luge_block *block = &state->original->blocks.items[index];
    size_t count = block->instructions.count;
    luge_instruction *instructions = LUGE_NEW_MANY(state->arena, luge_instruction, count);
    for (size_t position = 0; position < count; position++) {
        instructions[position] = rename_registers(state, block->instructions.items[position]);
    }
    return (luge_block){{instructions, count, count}};
}

static void copy_function(simplifier *state)
{
    const luge_function *original = state->original;
    luge_function *function = &state->simple->function;
    function->parameter_count = original->parameter_count;
    function->capture_count = original->capture_count;
    for (luge_register next = 0; next < original->registers.count; next++) {
        if (next < original->parameter_count || state->crosses[next]) {
            state->renamed[next] = add_register(state, next);
        }
    }
    for (uint32_t index = 0; index < original->blocks.count; index++) {
        LUGE_PUSH(state->arena, &function->blocks, copy_block(state, index));
    }
}

static void count_writes(luge_simple_function *simple)
{
    for (luge_register parameter = 0; parameter < simple->function.parameter_count; parameter++) {
        simple->facts[parameter].write_count = 1;
    }
    for (size_t index = 0; index < simple->function.blocks.count; index++) {
        const luge_block *block = &simple->function.blocks.items[index];
        for (size_t position = 0; position < block->instructions.count; position++) {
            luge_register result = block->instructions.items[position].result;
            if (result != LUGE_NO_REGISTER) {
                simple->facts[result].write_count++;
            }
        }
    }
}

/* ---- Copies and constants ----
 *
 * The one write of a register dominates all its reads, or the verifier would have refused them. So
 * such registers are in SSA form, and reverse postorder meets each write before its reads. */

static bool is_written_once(const simplifier *state, luge_register written)
{
    return state->simple->facts[written].write_count == 1;
}

static bool makes_constant(const luge_instruction *instruction)
{
    switch (instruction->opcode) {
    case LUGE_OP_CONSTANT:
    case LUGE_OP_STRING:
    case LUGE_OP_NIL:
    case LUGE_OP_VARIANT:
    case LUGE_OP_CLOSURE:
        return instruction->operand_count == 0;
    default:
        return false;
    }
}

static bool is_replaceable_copy(const simplifier *state, const luge_instruction *instruction)
{
    if (instruction->opcode != LUGE_OP_MOVE && instruction->opcode != LUGE_OP_UNWRAP) {
        return false;
    }
    luge_register source = instruction->operands[0];
    bool unboxes = instruction->opcode == LUGE_OP_UNWRAP &&
                   luge_type_is_boxed(state->simple->function.registers.items[source].type);
    return !unboxes && is_written_once(state, source) &&
           is_written_once(state, instruction->result);
}

/* Returns whether the instruction is still needed. */
static bool propagate(simplifier *state, luge_instruction *instruction, luge_register not_nil)
{
    for (uint32_t index = 0; index < instruction->operand_count; index++) {
        instruction->operands[index] = state->stands_in[instruction->operands[index]];
    }
    if (!is_replaceable_copy(state, instruction)) {
        return true;
    }
    state->stands_in[instruction->result] = instruction->operands[0];
    instruction->result = LUGE_NO_REGISTER;
    return instruction->opcode == LUGE_OP_UNWRAP && instruction->operands[0] != not_nil;
}

static void record_facts(simplifier *state, const luge_instruction *instruction)
{
    luge_register_facts *facts = state->simple->facts;
    for (uint32_t index = 0; index < instruction->operand_count; index++) {
        facts[instruction->operands[index]].read_count++;
    }
    if (makes_constant(instruction) && is_written_once(state, instruction->result)) {
        facts[instruction->result].constant = instruction;
    }
}

/* The register that the only way into `block` has just found not to be nil, if there is one. */
static luge_register known_not_nil(const luge_function *function, uint32_t block,
                                   const luge_blocks *predecessors)
{
    if (block == 0 || predecessors->count != 1) {
        return LUGE_NO_REGISTER;
    }
    const luge_instruction *end = luge_block_end(function, predecessors->items[0]);
    bool tests_nil = end->opcode == LUGE_OP_BRANCH &&
                     function->blocks.items[predecessors->items[0]].instructions.count > 1 &&
                     end[-1].opcode == LUGE_OP_IS_NIL && end[-1].result == end->operands[0];
    return tests_nil && end->targets[1] == block ? end[-1].operands[0] : LUGE_NO_REGISTER;
}

static void simplify_block(simplifier *state, luge_block *block, luge_register not_nil)
{
    luge_instruction *instructions = block->instructions.items;
    size_t kept = 0;
    for (size_t position = 0; position < block->instructions.count; position++) {
        if (propagate(state, &instructions[position], not_nil)) {
            instructions[kept] = instructions[position];
            record_facts(state, &instructions[kept++]);
        }
    }
    block->instructions.count = kept;
}

static void simplify_blocks(simplifier *state)
{
    luge_function *function = &state->simple->function;
    state->stands_in = LUGE_NEW_MANY(state->arena, luge_register, function->registers.count);
    for (luge_register next = 0; next < function->registers.count; next++) {
        state->stands_in[next] = next;
    }
    const luge_blocks *predecessors = luge_predecessors(state->arena, function);
    for (size_t place = 0; place < state->simple->order.count; place++) {
        uint32_t block = state->simple->order.items[place];
        simplify_block(state, &function->blocks.items[block],
                       known_not_nil(function, block, &predecessors[block]));
    }
}

luge_simple_function luge_simplify(luge_arena *arena, const luge_function *original)
{
    luge_simple_function simple = {
        .order = luge_block_order(arena, original),
        .is_reached = LUGE_NEW_MANY(arena, bool, original->blocks.count),
    };
    for (size_t place = 0; place < simple.order.count; place++) {
        simple.is_reached[simple.order.items[place]] = true;
    }
    simplifier state = {
        .arena = arena,
        .original = original,
        .simple = &simple,
        .crosses = luge_crossing_registers(arena, original),
        .renamed = LUGE_NEW_MANY(arena, luge_register, original->registers.count),
    };
    copy_function(&state);
    simple.facts = LUGE_NEW_MANY(arena, luge_register_facts, simple.function.registers.count);
    count_writes(&simple);
    simplify_blocks(&state);
    return simple;
}
