/* Chooses the steps of conversions and arithmetic. */
#include "vm/interpreter/translator.h"

typedef struct integer_steps {
    luge_step_kind on_slots;
    luge_step_kind on_constant;
    bool commutes;
    bool may_leave_byte; /* a result from two bytes may need more than eight bits */
} integer_steps;

static const integer_steps integer_steps_of[LUGE_OPCODE_COUNT] = {
    [LUGE_OP_ADD] = {LUGE_STEP_ADD, LUGE_STEP_ADD_K, true, true},
    [LUGE_OP_SUBTRACT] = {LUGE_STEP_SUBTRACT, LUGE_STEP_ADD_K, false, true},
    [LUGE_OP_MULTIPLY] = {LUGE_STEP_MULTIPLY, LUGE_STEP_MULTIPLY_K, true, true},
    [LUGE_OP_DIVIDE] = {LUGE_STEP_DIVIDE, LUGE_STEP_DIVIDE_K, false, false},
    [LUGE_OP_REMAINDER] = {LUGE_STEP_REMAINDER, LUGE_STEP_REMAINDER_K, false, false},
    [LUGE_OP_AND] = {LUGE_STEP_AND, LUGE_STEP_AND_K, true, false},
    [LUGE_OP_OR] = {LUGE_STEP_OR, LUGE_STEP_OR_K, true, false},
    [LUGE_OP_XOR] = {LUGE_STEP_XOR, LUGE_STEP_XOR_K, true, false},
    [LUGE_OP_SHIFT_LEFT] = {LUGE_STEP_SHIFT_LEFT, LUGE_STEP_SHIFT_LEFT_K, false, false},
    [LUGE_OP_SHIFT_RIGHT] = {LUGE_STEP_SHIFT_RIGHT, LUGE_STEP_SHIFT_RIGHT_K, false, false},
    [LUGE_OP_SHIFT_UNSIGNED] = {LUGE_STEP_SHIFT_UNSIGNED, LUGE_STEP_SHIFT_UNSIGNED_K, false, false},
};

static const luge_step_kind float_step_of[LUGE_OPCODE_COUNT] = {
    [LUGE_OP_ADD] = LUGE_STEP_FLOAT_ADD,           [LUGE_OP_SUBTRACT] = LUGE_STEP_FLOAT_SUBTRACT,
    [LUGE_OP_MULTIPLY] = LUGE_STEP_FLOAT_MULTIPLY, [LUGE_OP_DIVIDE] = LUGE_STEP_FLOAT_DIVIDE,
    [LUGE_OP_NEGATE] = LUGE_STEP_FLOAT_NEGATE,
};

static void emit_on_constant(luge_translator *translator, luge_step_kind kind, luge_operand operand,
                             uint64_t constant)
{
    luge_slot slot = luge_in_slot(translator, operand, 0);
    luge_emit_result(translator, kind, (luge_step){.a = slot, .constant.bits = constant});
}

void luge_select_conversion(luge_translator *translator)
{
    luge_type_kind from = luge_operand_type(translator, 0)->kind;
    luge_type_kind to = luge_result_type(translator)->kind;
    luge_operand operand = luge_operand_at(translator, 0);
    if (from == LUGE_TYPE_INT && to == LUGE_TYPE_BYTE) {
        emit_on_constant(translator, LUGE_STEP_AND_K, operand, UINT8_MAX);
    } else if ((from == LUGE_TYPE_FLOAT) == (to == LUGE_TYPE_FLOAT)) {
        luge_put(translator, operand, translator->frame.slots[translator->instruction->result]);
    } else if (to == LUGE_TYPE_FLOAT) {
        luge_emit_result(translator, LUGE_STEP_INT_TO_FLOAT, luge_step_on_operands(translator));
    } else {
        luge_emit_result(translator,
                         to == LUGE_TYPE_INT ? LUGE_STEP_FLOAT_TO_INT : LUGE_STEP_FLOAT_TO_BYTE,
                         luge_step_on_operands(translator));
    }
}

static void select_on_two_integers(luge_translator *translator, const integer_steps *steps)
{
    luge_opcode opcode = translator->instruction->opcode;
    bool swaps = steps->commutes && luge_operand_at(translator, 0).is_constant;
    luge_operand left = luge_operand_at(translator, swaps ? 1 : 0);
    luge_operand right = luge_operand_at(translator, swaps ? 0 : 1);
    bool divides = opcode == LUGE_OP_DIVIDE || opcode == LUGE_OP_REMAINDER;
    if (!right.is_constant || (divides && right.constant.integer <= 0)) {
        luge_emit_result(translator, steps->on_slots, luge_step_on_operands(translator));
    } else {
        uint64_t constant = opcode == LUGE_OP_SUBTRACT ? -right.constant.bits : right.constant.bits;
        emit_on_constant(translator, steps->on_constant, left, constant);
    }
}

static uint64_t all_ones(luge_type_kind kind)
{
    if (kind == LUGE_TYPE_INT) {
        return UINT64_MAX;
    }
    return kind == LUGE_TYPE_BYTE ? UINT8_MAX : 1;
}

void luge_select_arithmetic(luge_translator *translator)
{
    luge_opcode opcode = translator->instruction->opcode;
    luge_type_kind kind = luge_result_type(translator)->kind;
    if (kind == LUGE_TYPE_FLOAT) {
        luge_emit_result(translator, float_step_of[opcode], luge_step_on_operands(translator));
    } else if (opcode == LUGE_OP_NEGATE) {
        luge_emit_result(translator, LUGE_STEP_NEGATE, luge_step_on_operands(translator));
    } else if (opcode == LUGE_OP_NOT) {
        emit_on_constant(translator, LUGE_STEP_XOR_K, luge_operand_at(translator, 0),
                         all_ones(kind));
    } else {
        select_on_two_integers(translator, &integer_steps_of[opcode]);
    }
    if (kind == LUGE_TYPE_BYTE && integer_steps_of[opcode].may_leave_byte) {
        luge_operand wide = {.slot = translator->frame.slots[translator->instruction->result]};
        emit_on_constant(translator, LUGE_STEP_AND_K, wide, UINT8_MAX);
    }
}
