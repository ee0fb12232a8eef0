/* Arithmetic and comparisons on values that are already evaluated. */
#include "frontend/lower/lowering.h"

#include "support/assert.h"

luge_register luge_convert(luge_body *body, luge_register value, luge_type_kind kind)
{
    if (luge_register_type(body->out, value)->kind == kind) {
        return value;
    }
    return luge_emit_value(body->out, luge_basic_type(body->whole->module, kind), LUGE_OP(CONVERT),
                           LUGE_OPERANDS(value));
}

/* ---- Equality ---- */

/* Whether `eq` compares two values of the type as the language does. An optional without a box is
 * the reference itself, so it has the identity of what it holds. */
static bool has_plain_equality(const luge_type *type)
{
    if (type->kind == LUGE_TYPE_OPTIONAL) {
        return !luge_type_is_boxed(type) && has_plain_equality(type->element);
    }
    return type->kind != LUGE_TYPE_STR;
}

static luge_register equal(luge_emitter *out, luge_register left, luge_register right);

/* Both are nil, or both hold equal values. */
static luge_register optionals_equal(luge_emitter *out, luge_register left, luge_register right)
{
    luge_register result =
        luge_new_register(out, luge_basic_type(out->module, LUGE_TYPE_BOOL), NULL);
    luge_label left_is_nil = luge_new_label(out);
    luge_label only_right_is_nil = luge_new_label(out);
    luge_label done = luge_new_label(out);
    luge_emit_jump_if(out, luge_emit_is_nil(out, left), true, left_is_nil);
    luge_emit_jump_if(out, luge_emit_is_nil(out, right), true, only_right_is_nil);
    luge_register left_value = luge_emit_unwrap(out, left);
    luge_emit_move(out, result, equal(out, left_value, luge_emit_unwrap(out, right)));
    luge_emit_jump(out, done);

    luge_place_label(out, left_is_nil);
    luge_emit_move(out, result, luge_emit_is_nil(out, right));
    luge_emit_jump(out, done);

    luge_place_label(out, only_right_is_nil);
    luge_emit_move(out, result, luge_emit_integer(out, LUGE_TYPE_BOOL, false));
    luge_place_label(out, done);
    return result;
}

static luge_register equal(luge_emitter *out, luge_register left, luge_register right)
{
    const luge_type *type = luge_register_type(out, left);
    if (luge_origin(out, right, LUGE_OP_NIL) != NULL) {
        return luge_emit_is_nil(out, left);
    }
    if (luge_origin(out, left, LUGE_OP_NIL) != NULL) {
        return luge_emit_is_nil(out, right);
    }
    if (has_plain_equality(type)) {
        return luge_emit_test(out, LUGE_OP(EQUAL), LUGE_OPERANDS(left, right));
    }
    if (type->kind == LUGE_TYPE_STR) {
        return luge_emit_builtin(out, LUGE_BUILTIN_STR_EQUAL, LUGE_OPERANDS(left, right));
    }
    return optionals_equal(out, left, right);
}

static luge_register unequal(luge_emitter *out, luge_register left, luge_register right)
{
    if (!luge_type_is_reference(luge_register_type(out, left))) {
        return luge_emit_test(out, LUGE_OP(NOT_EQUAL), LUGE_OPERANDS(left, right));
    }
    return luge_emit_test(out, LUGE_OP(NOT), LUGE_OPERANDS(equal(out, left, right)));
}

/* ---- Order and arithmetic ---- */

/* `test` is `lt` or `le`. */
static luge_register ordered(luge_emitter *out, luge_instruction test, luge_register lower,
                             luge_register higher)
{
    if (luge_register_type(out, lower)->kind != LUGE_TYPE_STR) {
        return luge_emit_test(out, test, LUGE_OPERANDS(lower, higher));
    }
    luge_register sign =
        luge_emit_builtin(out, LUGE_BUILTIN_STR_COMPARE, LUGE_OPERANDS(lower, higher));
    return luge_emit_test(out, test, LUGE_OPERANDS(sign, luge_emit_integer(out, LUGE_TYPE_INT, 0)));
}

static luge_register arithmetic(luge_emitter *out, luge_operator operation, luge_register left,
                                luge_register right)
{
    static const luge_opcode opcodes[] = {
        [LUGE_OPERATOR_MULTIPLY] = LUGE_OP_MULTIPLY,
        [LUGE_OPERATOR_DIVIDE] = LUGE_OP_DIVIDE,
        [LUGE_OPERATOR_REMAINDER] = LUGE_OP_REMAINDER,
        [LUGE_OPERATOR_ADD] = LUGE_OP_ADD,
        [LUGE_OPERATOR_SUBTRACT] = LUGE_OP_SUBTRACT,
        [LUGE_OPERATOR_SHIFT_LEFT] = LUGE_OP_SHIFT_LEFT,
        [LUGE_OPERATOR_SHIFT_RIGHT] = LUGE_OP_SHIFT_RIGHT,
        [LUGE_OPERATOR_SHIFT_RIGHT_LOGICAL] = LUGE_OP_SHIFT_UNSIGNED,
        [LUGE_OPERATOR_BIT_AND] = LUGE_OP_AND,
        [LUGE_OPERATOR_BIT_XOR] = LUGE_OP_XOR,
        [LUGE_OPERATOR_BIT_OR] = LUGE_OP_OR,
    };
    LUGE_ASSERT(operation < LUGE_COUNT_OF(opcodes), "an operator that is not arithmetic");
    const luge_type *type = luge_register_type(out, left);
    if (type->kind == LUGE_TYPE_STR) {
        return luge_emit_builtin(out, LUGE_BUILTIN_STR_CONCAT, LUGE_OPERANDS(left, right));
    }
    return luge_emit_value(out, type, (luge_instruction){.opcode = opcodes[operation]},
                           LUGE_OPERANDS(left, right));
}

luge_register luge_apply_operator(luge_body *body, luge_operator operation, luge_register left,
                                  luge_register right)
{
    luge_emitter *out = body->out;
    switch (operation) {
    case LUGE_OPERATOR_EQUAL:
        return equal(out, left, right);
    case LUGE_OPERATOR_NOT_EQUAL:
        return unequal(out, left, right);
    case LUGE_OPERATOR_LESS:
        return ordered(out, LUGE_OP(LESS), left, right);
    case LUGE_OPERATOR_LESS_EQUAL:
        return ordered(out, LUGE_OP(LESS_EQUAL), left, right);
    case LUGE_OPERATOR_GREATER:
        return ordered(out, LUGE_OP(LESS), right, left);
    case LUGE_OPERATOR_GREATER_EQUAL:
        return ordered(out, LUGE_OP(LESS_EQUAL), right, left);
    default:
        return arithmetic(out, operation, left, right);
    }
}

void luge_increment(luge_body *body, luge_register counter)
{
    luge_register one = luge_emit_integer(body->out, LUGE_TYPE_INT, 1);
    luge_emit_move(body->out, counter, arithmetic(body->out, LUGE_OPERATOR_ADD, counter, one));
}
