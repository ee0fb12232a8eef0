/* Chooses the steps of tests and jumps. */
#include "vm/interpreter/translator.h"

/* The orders of two integers. A comparison is the set of those in which it holds. */
enum { LESS = 1, EQUAL = 2, GREATER = 4, ANY_ORDER = LESS | EQUAL | GREATER };

/* The steps of a test that is not on integers, or whose result is kept. */
typedef struct test_steps {
    luge_step_kind keeps;
    luge_step_kind jumps_if;
    luge_step_kind jumps_unless;
} test_steps;

static const test_steps float_steps_of[LUGE_OPCODE_COUNT] = {
    [LUGE_OP_EQUAL] = {LUGE_STEP_FLOAT_EQUAL, LUGE_STEP_IF_FLOAT_EQUAL,
                       LUGE_STEP_IF_FLOAT_NOT_EQUAL},
    [LUGE_OP_NOT_EQUAL] = {LUGE_STEP_FLOAT_NOT_EQUAL, LUGE_STEP_IF_FLOAT_NOT_EQUAL,
                           LUGE_STEP_IF_FLOAT_EQUAL},
    [LUGE_OP_LESS] = {LUGE_STEP_FLOAT_LESS, LUGE_STEP_IF_FLOAT_LESS, LUGE_STEP_UNLESS_FLOAT_LESS},
    [LUGE_OP_LESS_EQUAL] = {LUGE_STEP_FLOAT_LESS_EQUAL, LUGE_STEP_IF_FLOAT_LESS_EQUAL,
                            LUGE_STEP_UNLESS_FLOAT_LESS_EQUAL},
};

static const test_steps variant_steps = {LUGE_STEP_IS_VARIANT, LUGE_STEP_IF_VARIANT,
                                         LUGE_STEP_UNLESS_VARIANT};

/* With one operand, the other is zero. */
static const struct {
    luge_step_kind keeps;
    unsigned orders;
} integer_test_of[LUGE_OPCODE_COUNT] = {
    [LUGE_OP_EQUAL] = {LUGE_STEP_EQUAL, EQUAL},
    [LUGE_OP_NOT_EQUAL] = {LUGE_STEP_NOT_EQUAL, LESS | GREATER},
    [LUGE_OP_LESS] = {LUGE_STEP_LESS, LESS},
    [LUGE_OP_LESS_EQUAL] = {LUGE_STEP_LESS_EQUAL, LESS | EQUAL},
    [LUGE_OP_BEFORE] = {LUGE_STEP_LESS, LESS},
    [LUGE_OP_IS_NIL] = {LUGE_STEP_IS_NIL, EQUAL},
    [LUGE_OP_BRANCH] = {.orders = LESS | GREATER},
};

static const luge_step_kind jump_on_slots[ANY_ORDER] = {
    [LESS] = LUGE_STEP_IF_LESS,
    [LESS | EQUAL] = LUGE_STEP_IF_LESS_EQUAL,
    [EQUAL] = LUGE_STEP_IF_EQUAL,
    [LESS | GREATER] = LUGE_STEP_IF_NOT_EQUAL,
};

static const luge_step_kind jump_on_constant[ANY_ORDER] = {
    [LESS] = LUGE_STEP_IF_LESS_K,       [LESS | EQUAL] = LUGE_STEP_IF_LESS_EQUAL_K,
    [EQUAL] = LUGE_STEP_IF_EQUAL_K,     [LESS | GREATER] = LUGE_STEP_IF_NOT_EQUAL_K,
    [GREATER] = LUGE_STEP_IF_GREATER_K, [GREATER | EQUAL] = LUGE_STEP_IF_GREATER_EQUAL_K,
};

bool luge_is_test(const luge_instruction *instruction)
{
    return instruction->opcode == LUGE_OP_IS_VARIANT ||
           (instruction->opcode != LUGE_OP_BRANCH &&
            integer_test_of[instruction->opcode].orders != 0);
}

/* NULL for a test of integers or addresses. */
static const test_steps *special_steps(const luge_translator *translator)
{
    luge_opcode opcode = translator->instruction->opcode;
    if (opcode == LUGE_OP_IS_VARIANT) {
        return &variant_steps;
    }
    bool on_floats = luge_operand_type(translator, 0)->kind == LUGE_TYPE_FLOAT;
    return on_floats ? &float_steps_of[opcode] : NULL;
}

static luge_step test_step(luge_translator *translator)
{
    luge_step step = luge_step_on_operands(translator);
    if (translator->instruction->opcode == LUGE_OP_IS_VARIANT) {
        const luge_type *type = luge_operand_type(translator, 0);
        step.constant.bits =
            luge_plan_of_variant(translator->plan, type, translator->instruction->index)->header;
    }
    return step;
}

void luge_select_test(luge_translator *translator)
{
    const test_steps *steps = special_steps(translator);
    luge_step_kind kind =
        steps != NULL ? steps->keeps : integer_test_of[translator->instruction->opcode].keeps;
    luge_emit_result(translator, kind, test_step(translator));
}

static void emit_jump(luge_translator *translator, luge_step_kind kind, luge_step step,
                      uint32_t target)
{
    luge_link_next_step(translator, &translator->jumps, target);
    luge_emit_step(translator, kind, step);
}

void luge_select_jump(luge_translator *translator, uint32_t target)
{
    if (target != translator->next_block) {
        emit_jump(translator, LUGE_STEP_JUMP, (luge_step){0}, target);
    }
}

/* The same comparison, with its operands the other way round. */
static unsigned mirrored(unsigned orders)
{
    return (orders & EQUAL) | (orders & LESS ? GREATER : 0) | (orders & GREATER ? LESS : 0);
}

static void jump_on_integers(luge_translator *translator, luge_operand left, luge_operand right,
                             unsigned orders, uint32_t target)
{
    if (right.is_constant) {
        luge_step step = {.a = luge_in_slot(translator, left, 0), .constant = right.constant};
        emit_jump(translator, jump_on_constant[orders], step, target);
    } else if (left.is_constant || (orders & (LESS | GREATER)) == GREATER) {
        jump_on_integers(translator, right, left, mirrored(orders), target);
    } else {
        luge_step step = {.a = left.slot, .b = right.slot};
        emit_jump(translator, jump_on_slots[orders], step, target);
    }
}

/* Goes to `target` if the current test gives `outcome`. */
static void jump_on_test(luge_translator *translator, bool outcome, uint32_t target)
{
    const test_steps *steps = special_steps(translator);
    if (steps != NULL) {
        emit_jump(translator, outcome ? steps->jumps_if : steps->jumps_unless,
                  test_step(translator), target);
        return;
    }
    const luge_instruction *test = translator->instruction;
    unsigned orders = integer_test_of[test->opcode].orders ^ (outcome ? 0 : ANY_ORDER);
    luge_operand right =
        test->operand_count > 1 ? luge_operand_at(translator, 1) : luge_constant_operand(0);
    jump_on_integers(translator, luge_operand_at(translator, 0), right, orders, target);
}

void luge_select_branch(luge_translator *translator, const luge_instruction *branch)
{
    if (branch->targets[0] == translator->next_block) {
        jump_on_test(translator, false, branch->targets[1]);
    } else {
        jump_on_test(translator, true, branch->targets[0]);
        luge_select_jump(translator, branch->targets[1]);
    }
}
