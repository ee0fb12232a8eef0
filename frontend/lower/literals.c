/* The expressions that build an object. */
#include "frontend/lower/lowering.h"

/* ---- Interpolation ---- */

static luge_register spell_bool(luge_body *body, luge_register flag)
{
    luge_emitter *out = body->out;
    luge_register text = luge_new_register(out, luge_basic_type(out->module, LUGE_TYPE_STR), NULL);
    luge_label done = luge_new_label(out);
    luge_emit_move(out, text, luge_emit_string(out, "true", 4));
    luge_emit_jump_if(out, flag, true, done);
    luge_emit_move(out, text, luge_emit_string(out, "false", 5));
    luge_place_label(out, done);
    return text;
}

static void add_piece(luge_body *body, luge_register value, int32_t precision)
{
    luge_emitter *out = body->out;
    luge_type_kind kind = luge_register_type(out, value)->kind;
    if (kind == LUGE_TYPE_STR || kind == LUGE_TYPE_BOOL) {
        luge_register text = kind == LUGE_TYPE_BOOL ? spell_bool(body, value) : value;
        luge_emit_builtin(out, LUGE_BUILTIN_TEXT_ADD_STR, LUGE_OPERANDS(text));
    } else if (kind != LUGE_TYPE_FLOAT) {
        luge_register number = luge_convert(body, value, LUGE_TYPE_INT);
        luge_emit_builtin(out, LUGE_BUILTIN_TEXT_ADD_INT, LUGE_OPERANDS(number));
    } else if (precision >= 0) {
        luge_register digits = luge_emit_integer(out, LUGE_TYPE_INT, precision);
        luge_emit_builtin(out, LUGE_BUILTIN_TEXT_ADD_FIXED, LUGE_OPERANDS(value, digits));
    } else {
        luge_emit_builtin(out, LUGE_BUILTIN_TEXT_ADD_FLOAT, LUGE_OPERANDS(value));
    }
}

/* The thread has one buffer for text, so every piece is evaluated before the first is added. Fixed
 * text can wait for its turn, and needs no register meanwhile. */
luge_register luge_lower_interpolation(luge_body *body, const luge_expression *expression)
{
    const luge_piece *pieces = expression->pieces.items;
    size_t count = expression->pieces.count;
    luge_register *values = LUGE_NEW_MANY(&body->out->scratch, luge_register, count);
    for (size_t index = 0; index < count; index++) {
        if (pieces[index].value->kind != LUGE_EXPRESSION_STRING) {
            values[index] = luge_lower_value(body, pieces[index].value);
        }
    }
    for (size_t index = 0; index < count; index++) {
        if (pieces[index].value->kind == LUGE_EXPRESSION_STRING) {
            values[index] = luge_lower_value(body, pieces[index].value);
        }
        add_piece(body, values[index], pieces[index].precision);
    }
    return luge_emit_builtin(body->out, LUGE_BUILTIN_TEXT_FINISH, LUGE_NO_OPERANDS);
}

/* ---- Arrays ----
 *
 * The array is made first, or right after its first element, and the rest are stored one by one,
 * so even the longest literal needs only a few registers. */

static void set_element(luge_emitter *out, luge_register array, size_t index, luge_register value)
{
    luge_register position = luge_emit_integer(out, LUGE_TYPE_INT, (int64_t)index);
    luge_emit(out, LUGE_OP(SET), LUGE_OPERANDS(array, position, value));
}

/* An array of scalars or strings starts as a copy of those elements that are constant. */
static luge_register array_from_data(luge_body *body, const luge_type *type,
                                     const luge_expressions *elements)
{
    luge_emitter *out = body->out;
    luge_module *module = out->module;
    luge_constant *values = LUGE_NEW_MANY(module->arena, luge_constant, elements->count);
    luge_register array = luge_emit_data_array(out, type->element, values, elements->count);

    for (size_t index = 0; index < elements->count; index++) {
        luge_register value = luge_lower_value(body, elements->items[index]);
        const luge_instruction *constant = luge_origin(out, value, LUGE_OP_CONSTANT);
        const luge_instruction *string = luge_origin(out, value, LUGE_OP_STRING);
        if (constant != NULL) {
            values[index] = constant->constant;
        } else if (string != NULL) {
            values[index].integer = string->index;
        } else {
            bool needs_string = type->element->kind == LUGE_TYPE_STR;
            values[index].integer = needs_string ? luge_module_string(module, "", 0) : 0;
            set_element(out, array, index, value);
        }
    }
    return array;
}

static luge_register array_from_first(luge_body *body, const luge_type *type,
                                      const luge_expressions *elements)
{
    luge_emitter *out = body->out;
    luge_register first = luge_lower_value(body, elements->items[0]);
    luge_register length = luge_emit_integer(out, LUGE_TYPE_INT, (int64_t)elements->count);
    luge_register array =
        luge_emit_value(out, type, LUGE_OP(NEW_ARRAY), LUGE_OPERANDS(first, length));
    bool *is_stored = LUGE_NEW_MANY(&out->scratch, bool, elements->count);
    is_stored[0] = true;
    if (elements->count >= LUGE_LONG_ARRAY) {
        luge_store_tables(body, array, elements, is_stored);
    }
    for (size_t index = 0; index < elements->count; index++) {
        if (!is_stored[index]) {
            set_element(out, array, index, luge_lower_value(body, elements->items[index]));
        }
    }
    return array;
}

luge_register luge_lower_array(luge_body *body, const luge_expression *expression)
{
    const luge_type *type = luge_lower_type(body, expression->type);
    if (expression->elements.count == 0) {
        return luge_emit_value(body->out, type, LUGE_OP(EMPTY_ARRAY), LUGE_NO_OPERANDS);
    }
    if (!luge_type_is_reference(type->element) || type->element->kind == LUGE_TYPE_STR) {
        return array_from_data(body, type, &expression->elements);
    }
    return array_from_first(body, type, &expression->elements);
}

/* ---- Structs, variants and closures ---- */

luge_register luge_lower_struct(luge_body *body, const luge_expression *expression)
{
    size_t count = expression->record.fields.count;
    luge_register *fields = LUGE_NEW_MANY(&body->out->scratch, luge_register, count);
    for (size_t written = 0; written < count; written++) {
        const luge_field_value *field = &expression->record.fields.items[written];
        fields[field->index] = luge_lower_value(body, field->value);
    }
    return luge_emit_value(body->out, luge_lower_type(body, expression->type), LUGE_OP(NEW),
                           (luge_operands){fields, count});
}

luge_register luge_lower_variant(luge_body *body, const luge_expression *expression)
{
    const luge_type *type = luge_lower_type(body, expression->type);
    if (type->kind == LUGE_TYPE_INT) {
        return luge_emit_integer(body->out, LUGE_TYPE_INT, expression->call.variant);
    }
    luge_operands payload =
        luge_lower_operands(body, LUGE_NO_REGISTER, &expression->call.arguments);
    return luge_emit_value(body->out, type, LUGE_OP(VARIANT, .index = expression->call.variant),
                           payload);
}

luge_register luge_lower_closure(luge_body *body, const luge_expression *expression)
{
    const luge_function_declaration *closure = expression->closure;
    size_t count = closure->captures.count;
    luge_register *captures = LUGE_NEW_MANY(&body->out->scratch, luge_register, count);
    for (size_t index = 0; index < count; index++) {
        captures[index] = body->whole->variables[closure->captures.items[index]->index];
    }
    return luge_emit_value(body->out, luge_lower_type(body, expression->type),
                           LUGE_OP(CLOSURE, .index = luge_closure_instance(body, closure)),
                           (luge_operands){captures, count});
}
