#include "frontend/check/inference.h"

/* An argument that leaves before its type is known gets that type in the end. */
typedef struct luge_untyped_argument {
    luge_expression *node;
    const luge_source_type *declared;
} luge_untyped_argument;

luge_inference luge_inference_start(luge_checker *checker, const luge_type_parameters *parameters)
{
    luge_inference inference = {.checker = checker, .parameters = parameters};
    inference.arguments =
        LUGE_NEW_MANY(checker->arena, const luge_source_type *, parameters->count);
    for (size_t index = 0; index < parameters->count; index++) {
        inference.arguments[index] = checker->types->unknown;
    }
    return inference;
}

void luge_infer_from(luge_inference *inference, const luge_source_type *declared,
                     const luge_source_type *actual)
{
    if (luge_is_invalid(declared) || luge_is_invalid(actual)) {
        inference->is_spoilt = true;
    } else if (declared->kind == LUGE_SOURCE_PARAMETER) {
        const luge_source_type **argument = &inference->arguments[declared->parameter->index];
        if ((*argument)->is_partial && actual != inference->checker->types->unknown) {
            *argument = actual;
        }
    } else if (declared->is_generic && luge_have_same_shape(declared, actual)) {
        for (size_t index = 0; index < declared->part_count; index++) {
            luge_infer_from(inference, declared->parts[index], actual->parts[index]);
        }
    }
}

static bool mentions(const luge_source_type *type, const luge_source_type *parameter)
{
    for (size_t index = 0; type->is_generic && index < type->part_count; index++) {
        if (mentions(type->parts[index], parameter)) {
            return true;
        }
    }
    return type == parameter;
}

/* An optional is expected of a result that is a bare, unbounded `T`. Either `T` is that optional
 * or the result is wrapped; a parameter such as `[T]` cannot be wrapped, so its argument decides.
 */
static bool argument_decides(const luge_function_declaration *function)
{
    for (size_t index = 0; index < function->parameters.count; index++) {
        const luge_source_type *type = function->parameters.items[index]->type;
        if (mentions(type, function->result)) {
            return type != function->result;
        }
    }
    return false;
}

void luge_infer_from_result(luge_inference *inference, const luge_function_declaration *function,
                            const luge_source_type *expected)
{
    const luge_source_type *result = function->result;
    const luge_source_type *core = luge_core_of(result);
    /* Only an unbounded type parameter can stand for an optional. */
    if (core->kind != LUGE_SOURCE_PARAMETER || core->parameter->bound != LUGE_BOUND_NONE) {
        luge_infer_from(inference, core, luge_core_of(expected));
    } else if (result != core || !luge_is_optional(expected) || !argument_decides(function)) {
        luge_infer_from(inference, result, expected);
    }
}

void luge_infer_from_argument(luge_inference *inference, const luge_source_type *declared,
                              luge_expression *argument, const luge_reason *reason)
{
    luge_checker *checker = inference->checker;
    const luge_source_type *expected =
        luge_substitute(checker->types, declared, inference->arguments);
    if (expected->is_partial && inference->is_spoilt) {
        expected = luge_invalid(checker);
    }
    const luge_source_type *actual = luge_fit(checker, argument, expected, reason);
    luge_infer_from(inference, declared, actual);
    if (actual->is_partial) {
        LUGE_PUSH(checker->arena, &inference->untyped, (luge_untyped_argument){argument, declared});
    }
}

static void reject_unknown_argument(const luge_inference *inference, size_t index,
                                    const luge_source_type *declared, const char *owner,
                                    luge_span span)
{
    luge_checker *checker = inference->checker;
    luge_diagnostic *error = luge_reject(checker, span, "cannot infer `%s` for `%s`",
                                         inference->parameters->items[index].name.text, owner);
    if (mentions(declared, inference->parameters->items[index].type)) {
        luge_help(error, "say which type it has, as in `let x: %s = ...` with a type for each `_`",
                  luge_spelling(checker,
                                luge_substitute(checker->types, declared, inference->arguments)));
    } else {
        luge_help(error, "a type argument comes from the expected type or from the arguments");
    }
}

const luge_source_type *luge_inference_finish(luge_inference *inference,
                                              const luge_source_type *declared, const char *owner,
                                              luge_span span)
{
    luge_checker *checker = inference->checker;
    for (size_t index = 0; index < inference->parameters->count; index++) {
        if (inference->arguments[index]->is_partial) {
            if (!inference->is_spoilt) {
                reject_unknown_argument(inference, index, declared, owner, span);
            }
            return luge_invalid(checker);
        }
    }
    if (!luge_instantiate(checker, inference->parameters, inference->arguments, owner, span)) {
        return luge_invalid(checker);
    }
    for (size_t index = 0; index < inference->untyped.count; index++) {
        luge_untyped_argument argument = inference->untyped.items[index];
        argument.node->type =
            luge_substitute(checker->types, argument.declared, inference->arguments);
    }
    return luge_substitute(checker->types, declared, inference->arguments);
}
