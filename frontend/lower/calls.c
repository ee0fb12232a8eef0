/* Calls of functions, closures and externs. */
#include "frontend/lower/lowering.h"

void luge_declare_externs(luge_lowering *whole)
{
    size_t count = whole->program->externs.count;
    uint32_t *indices = LUGE_NEW_MANY(whole->arena, uint32_t, count);
    for (uint32_t index = 0; index < count; index++) {
        const luge_extern *foreign = whole->program->externs.items[index];
        uintptr_t key = (uintptr_t)foreign;
        indices[index] = index;
        luge_map_set(whole->arena, &whole->externs, &key, sizeof key, &indices[index]);
        LUGE_PUSH(whole->arena, &whole->module->externs, *foreign);
    }
}

static uint32_t extern_index(const luge_lowering *whole, const luge_extern *foreign)
{
    uintptr_t key = (uintptr_t)foreign;
    const uint32_t *index = luge_map_get(&whole->externs, &key, sizeof key);
    return *index;
}

luge_register luge_call_bodiless(luge_body *body, const luge_function_declaration *function,
                                 const luge_type *result, luge_operands arguments)
{
    if (!function->is_extern) {
        return luge_lower_intrinsic(body, function, result, arguments);
    }
    luge_instruction call =
        LUGE_OP(CALL_EXTERN, .index = extern_index(body->whole, function->foreign));
    return luge_emit_call(body->out, result, call, arguments);
}

luge_register luge_lower_call(luge_body *body, const luge_expression *call, luge_register self)
{
    const luge_function_declaration *function = call->call.function;
    luge_operands arguments = luge_lower_operands(body, self, &call->call.arguments);
    const luge_type *result = luge_lower_result_type(body, call->type);
    if (function->body == NULL) {
        return luge_call_bodiless(body, function, result, arguments);
    }
    uint32_t instance = luge_function_instance(body, function, call->call.type_arguments);
    return luge_emit_call(body->out, result, LUGE_OP(CALL, .index = instance), arguments);
}

luge_register luge_lower_value_call(luge_body *body, const luge_expression *call,
                                    luge_register callee)
{
    luge_operands operands = luge_lower_operands(body, callee, &call->call.arguments);
    return luge_emit_call(body->out, luge_register_type(body->out, callee)->result,
                          LUGE_OP(CALL_CLOSURE), operands);
}
