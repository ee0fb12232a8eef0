/* The instances of functions: naming them, queueing them and giving them code. */
#include "frontend/lower/lowering.h"

#include "support/buffer.h"

/* ---- Names ---- */

const char *luge_function_title(luge_arena *arena, const luge_function_declaration *function)
{
    const luge_source_type *owner = function->self_type;
    if (owner == NULL) {
        return function->name.text;
    }
    const char *builtin_owner = owner->kind == LUGE_SOURCE_STR ? "str" : "array";
    return luge_arena_format(
        arena, "%s.%s", owner->declaration != NULL ? owner->declaration->name.text : builtin_owner,
        function->name.text);
}

/* The title with the type arguments: `Map.get<str,int>`. */
static const char *instance_name(luge_arena *arena, const char *title,
                                 const luge_instance *instance)
{
    if (instance->type_argument_count == 0) {
        return title;
    }
    luge_buffer name = {.arena = arena};
    luge_buffer_add(&name, title);
    for (size_t index = 0; index < instance->type_argument_count; index++) {
        luge_buffer_add_char(&name, index == 0 ? '<' : ',');
        luge_buffer_add(&name, luge_spell_type(arena, instance->type_arguments[index]));
    }
    luge_buffer_add_char(&name, '>');
    return luge_buffer_text(&name);
}

luge_function *luge_new_function(luge_lowering *whole, const char *title, const luge_file *file,
                                 uint32_t line)
{
    luge_function *function = LUGE_NEW(whole->arena, luge_function);
    *function = (luge_function){.title = title, .file = file->source.path, .line = line};
    return function;
}

uint32_t luge_add_function(luge_lowering *whole, luge_function *function, const char *name)
{
    function->name = luge_unique_name(whole->arena, &whole->function_names, name);
    LUGE_PUSH(whole->arena, &whole->module->functions, function);
    return (uint32_t)(whole->module->functions.count - 1);
}

/* ---- The queue ---- */

static const luge_instance *enqueue(luge_lowering *whole, luge_instance wanted, const char *title)
{
    const luge_function_declaration *declaration = wanted.declaration;
    luge_function *function = luge_new_function(whole, title, declaration->file, declaration->line);
    function->hidden = declaration->body == NULL;
    wanted.index = luge_add_function(whole, function, instance_name(whole->arena, title, &wanted));
    const luge_instance *instance = luge_arena_copy(whole->arena, &wanted, sizeof wanted);
    LUGE_PUSH(whole->arena, &whole->queue, instance);
    return instance;
}

uint32_t luge_function_instance(luge_body *body, const luge_function_declaration *function,
                                const luge_source_type *const *type_arguments)
{
    luge_lowering *whole = body->whole;
    size_t count = function->type_parameters.count;
    const luge_source_type **concrete =
        LUGE_NEW_MANY(whole->arena, const luge_source_type *, count);
    uint32_t *key = LUGE_NEW_MANY(&body->out->scratch, uint32_t, 1 + count);
    size_t key_bytes = (1 + count) * sizeof *key;
    key[0] = function->index;
    for (size_t index = 0; index < count; index++) {
        concrete[index] = luge_concrete_type(body, type_arguments[index]);
        key[1 + index] = concrete[index]->index;
    }

    const luge_instance *instance = luge_map_get(&whole->instances, key, key_bytes);
    if (instance == NULL) {
        instance = enqueue(whole, (luge_instance){function, concrete, count, 0},
                           luge_function_title(whole->arena, function));
        luge_map_set(whole->arena, &whole->instances, key, key_bytes, (void *)instance);
    }
    return instance->index;
}

/* Each expression is lowered once for each instance around it, so a closure is always new. */
uint32_t luge_closure_instance(luge_body *body, const luge_function_declaration *closure)
{
    const luge_function_declaration *outer = body->instance->declaration;
    const char *title = body->out->function->title;
    if (outer == NULL || outer->name.text != NULL) {
        title = luge_arena_format(body->whole->arena, "%s.<closure>", title);
    }
    luge_instance wanted = *body->instance;
    wanted.declaration = closure;
    return enqueue(body->whole, wanted, title)->index;
}

/* ---- Code ---- */

static void declare_parameters(luge_body *body, const luge_function_declaration *declaration)
{
    for (size_t index = 0; index < declaration->captures.count; index++) {
        luge_declare_variable(body, declaration->captures.items[index]);
    }
    for (size_t index = 0; index < declaration->parameters.count; index++) {
        luge_declare_variable(body, declaration->parameters.items[index]);
    }
    luge_function *function = body->out->function;
    function->capture_count = (uint32_t)declaration->captures.count;
    function->parameter_count = (uint32_t)function->registers.count;
}

/* The code of an extern or an intrinsic that is used as a value. */
static void wrap_bodiless(luge_body *body, const luge_function_declaration *declaration)
{
    const luge_function *function = body->out->function;
    luge_register *parameters =
        LUGE_NEW_MANY(&body->out->scratch, luge_register, function->parameter_count);
    for (luge_register parameter = 0; parameter < function->parameter_count; parameter++) {
        parameters[parameter] = parameter;
    }
    luge_operands arguments = {parameters, function->parameter_count};
    luge_emit_return(body->out, luge_call_bodiless(body, declaration, function->result, arguments));
}

static void lower_statements(luge_body *body, const luge_expression *block)
{
    luge_lower_block(body, block);
    /* The checker has shown that a function with a result cannot get here. */
    bool has_result = body->out->function->result->kind != LUGE_TYPE_VOID;
    luge_emit(body->out, has_result ? LUGE_OP(UNREACHABLE) : LUGE_OP(RETURN), LUGE_NO_OPERANDS);
}

static void lower_instance(luge_lowering *whole, const luge_instance *instance)
{
    const luge_function_declaration *declaration = instance->declaration;
    luge_function *function = whole->module->functions.items[instance->index];
    luge_emitter out = {.module = whole->module, .function = function, .line = function->line};
    luge_body body = {.whole = whole, .out = &out, .instance = instance};
    function->result = luge_lower_result_type(&body, declaration->result);
    declare_parameters(&body, declaration);
    if (declaration->body == NULL) {
        wrap_bodiless(&body, declaration);
    } else {
        lower_statements(&body, declaration->body);
    }
    luge_emitter_finish(&out);
}

void luge_lower_queued(luge_lowering *whole)
{
    while (whole->lowered_count < whole->queue.count) {
        lower_instance(whole, whole->queue.items[whole->lowered_count++]);
    }
}
