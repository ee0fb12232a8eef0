/* Evaluates expressions, and hands the larger kinds to the other files. */
#include "frontend/lower/lowering.h"

#include "support/assert.h"

/* Whether the expression has several paths, and so is lowered into a sink. */
static bool has_branches(const luge_expression *expression)
{
    return expression->kind == LUGE_EXPRESSION_IF || expression->kind == LUGE_EXPRESSION_MATCH ||
           expression->kind == LUGE_EXPRESSION_COALESCE ||
           expression->kind == LUGE_EXPRESSION_BLOCK || luge_is_logical(expression);
}

/* ---- The start of a chain ---- */

bool luge_is_literal(const luge_expression *expression)
{
    return expression->kind == LUGE_EXPRESSION_INTEGER ||
           expression->kind == LUGE_EXPRESSION_FLOAT || expression->kind == LUGE_EXPRESSION_BOOL ||
           expression->kind == LUGE_EXPRESSION_STRING;
}

static luge_register lower_literal(luge_body *body, const luge_expression *literal)
{
    if (body->literals != NULL) {
        return *body->literals++;
    }
    if (literal->kind == LUGE_EXPRESSION_STRING) {
        return luge_emit_string(body->out, literal->string.bytes, literal->string.size_bytes);
    }
    const luge_type *type = luge_lower_type(body, literal->type);
    if (type->kind != LUGE_TYPE_FLOAT) {
        return luge_emit_integer(body->out, type->kind, literal->integer);
    }
    return luge_emit_value(body->out, type, LUGE_OP(CONSTANT, .constant.real = literal->real),
                           LUGE_NO_OPERANDS);
}

static luge_register lower_repeat(luge_body *body, const luge_expression *expression)
{
    luge_register value = luge_lower_value(body, expression->repeat.value);
    luge_register count = luge_lower_value(body, expression->repeat.count);
    return luge_emit_value(body->out, luge_lower_type(body, expression->type), LUGE_OP(NEW_ARRAY),
                           LUGE_OPERANDS(value, count));
}

static luge_register lower_unary(luge_body *body, const luge_expression *expression)
{
    luge_register value = luge_lower_value(body, expression->unary.value);
    bool negates = expression->unary.operation == LUGE_OPERATOR_NEGATE;
    return luge_emit_value(body->out, luge_register_type(body->out, value),
                           negates ? LUGE_OP(NEGATE) : LUGE_OP(NOT), LUGE_OPERANDS(value));
}

static luge_register lower_function_value(luge_body *body, const luge_expression *expression)
{
    uint32_t function =
        luge_function_instance(body, expression->call.function, expression->call.type_arguments);
    return luge_emit_value(body->out, luge_lower_type(body, expression->type),
                           LUGE_OP(CLOSURE, .index = function), LUGE_NO_OPERANDS);
}

static luge_register lower_branches(luge_body *body, const luge_expression *expression)
{
    luge_register result =
        luge_new_register(body->out, luge_lower_type(body, expression->type), NULL);
    luge_lower_to(body, expression, luge_into(result));
    return result;
}

static luge_register lower_start(luge_body *body, const luge_expression *expression)
{
    if (luge_is_literal(expression)) {
        return lower_literal(body, expression);
    }
    switch (expression->kind) {
    case LUGE_EXPRESSION_NIL:
        return luge_emit_value(body->out, luge_lower_type(body, expression->type), LUGE_OP(NIL),
                               LUGE_NO_OPERANDS);
    case LUGE_EXPRESSION_INTERPOLATION:
        return luge_lower_interpolation(body, expression);
    case LUGE_EXPRESSION_ARRAY:
        return luge_lower_array(body, expression);
    case LUGE_EXPRESSION_REPEAT:
        return lower_repeat(body, expression);
    case LUGE_EXPRESSION_STRUCT:
        return luge_lower_struct(body, expression);
    case LUGE_EXPRESSION_VARIANT:
        return luge_lower_variant(body, expression);
    case LUGE_EXPRESSION_CLOSURE:
        return luge_lower_closure(body, expression);
    case LUGE_EXPRESSION_UNARY:
        return lower_unary(body, expression);
    case LUGE_EXPRESSION_VARIABLE:
        return luge_read_variable(body, expression->variable);
    case LUGE_EXPRESSION_GLOBAL:
        return luge_read_global(body, expression->global);
    case LUGE_EXPRESSION_FUNCTION:
        return lower_function_value(body, expression);
    case LUGE_EXPRESSION_CALL:
        return luge_lower_call(body, expression, LUGE_NO_REGISTER);
    default:
        LUGE_ASSERT(has_branches(expression), "an expression that was not checked");
        return lower_branches(body, expression);
    }
}

/* ---- Steps ---- */

static luge_register apply_step(luge_body *body, const luge_expression *step, luge_register operand)
{
    switch (step->kind) {
    case LUGE_EXPRESSION_BINARY:
        return luge_apply_operator(body, step->binary.operation, operand,
                                   luge_lower_value(body, step->binary.right));
    case LUGE_EXPRESSION_CAST:
        return luge_convert(body, operand, luge_lower_type(body, step->type)->kind);
    case LUGE_EXPRESSION_FIELD:
        return luge_emit_field(body->out, operand, step->field.index);
    case LUGE_EXPRESSION_INDEX:
        return luge_read_element(body, operand, luge_lower_value(body, step->index));
    case LUGE_EXPRESSION_UNWRAP:
        return luge_emit_unwrap(body->out, operand);
    case LUGE_EXPRESSION_WRAP:
        return luge_emit_some(body->out, operand);
    case LUGE_EXPRESSION_VALUE_CALL:
        return luge_lower_value_call(body, step, operand);
    case LUGE_EXPRESSION_METHOD_CALL:
        return luge_lower_call(body, step, operand);
    default:
        LUGE_UNREACHABLE("an expression with an operand that is not a step");
    }
}

/* The value of an expression that has just been evaluated. One that leaves has none, and gets a
 * stand-in of the type that its user needs, for code that the emitter will drop. */
static luge_register outcome(luge_body *body, const luge_expression *expression,
                             luge_register value)
{
    if (!expression->leaves) {
        return value;
    }
    luge_emit(body->out, LUGE_OP(UNREACHABLE), LUGE_NO_OPERANDS);
    return luge_new_register(body->out, luge_lower_type(body, expression->type), NULL);
}

luge_register luge_lower_value(luge_body *body, const luge_expression *expression)
{
    luge_lowering *whole = body->whole;
    uint32_t outer_line = body->out->line;
    size_t bottom = whole->steps.count;
    const luge_expression *start = expression;
    for (; start->operand != NULL && !luge_is_logical(start); start = start->operand) {
        LUGE_PUSH(whole->arena, &whole->steps, start);
    }

    body->out->line = start->line;
    luge_register value = outcome(body, start, lower_start(body, start));
    while (whole->steps.count > bottom) {
        const luge_expression *step = whole->steps.items[--whole->steps.count];
        body->out->line = step->line;
        value = outcome(body, step, apply_step(body, step, value));
    }
    body->out->line = outer_line;
    return value;
}

luge_operands luge_lower_operands(luge_body *body, luge_register first,
                                  const luge_expressions *rest)
{
    luge_register *values = LUGE_NEW_MANY(&body->out->scratch, luge_register, 1 + rest->count);
    size_t count = 0;
    if (first != LUGE_NO_REGISTER) {
        values[count++] = first;
    }
    for (size_t index = 0; index < rest->count; index++) {
        values[count++] = luge_lower_value(body, rest->items[index]);
    }
    return (luge_operands){values, count};
}

/* ---- Sinks ---- */

void luge_deliver(luge_body *body, luge_register value, luge_sink sink)
{
    if (sink.kind == LUGE_SINK_REGISTER) {
        luge_emit_move(body->out, sink.target, value);
    } else if (sink.kind == LUGE_SINK_RETURN) {
        luge_emit_return(body->out, value);
    }
}

static void send_branches(luge_body *body, const luge_expression *expression, luge_sink sink)
{
    switch (expression->kind) {
    case LUGE_EXPRESSION_IF:
        luge_lower_if(body, expression, sink);
        break;
    case LUGE_EXPRESSION_MATCH:
        luge_lower_match(body, expression, sink);
        break;
    case LUGE_EXPRESSION_COALESCE:
        luge_lower_coalesce(body, expression, sink);
        break;
    case LUGE_EXPRESSION_BLOCK:
        luge_lower_block(body, expression);
        break;
    default:
        luge_lower_logical(body, expression, sink);
    }
}

void luge_lower_to(luge_body *body, const luge_expression *expression, luge_sink sink)
{
    uint32_t outer_line = body->out->line;
    body->out->line = expression->line;
    if (!has_branches(expression)) {
        luge_deliver(body, luge_lower_value(body, expression), sink);
    } else if (expression->type->kind == LUGE_SOURCE_VOID) {
        /* Its branches may be blocks, or have values of any type. */
        send_branches(body, expression, LUGE_DROP);
        if (!expression->leaves) {
            luge_deliver(body, luge_emit_void(body->out), sink);
        }
    } else {
        send_branches(body, expression, sink);
    }
    if (expression->leaves) {
        luge_emit(body->out, LUGE_OP(UNREACHABLE), LUGE_NO_OPERANDS);
    }
    body->out->line = outer_line;
}
