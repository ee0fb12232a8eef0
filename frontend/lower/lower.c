#include "frontend/lower/lower.h"

#include "frontend/lower/lowering.h"

#include <string.h>

const char *luge_unique_name(luge_arena *arena, luge_map *taken, const char *wanted)
{
    size_t *count = luge_map_get(taken, wanted, strlen(wanted));
    if (count != NULL) {
        return luge_arena_format(arena, "%s#%zu", wanted, ++*count);
    }
    count = LUGE_NEW(arena, size_t);
    *count = 1;
    luge_map_set(arena, taken, wanted, strlen(wanted), count);
    return wanted;
}

/* Calls `main`, and returns the exit status. */
static void call_main(luge_body *entry)
{
    luge_emitter *out = entry->out;
    const luge_function_declaration *declared = entry->whole->program->main;
    const luge_type *result = luge_lower_result_type(entry, declared->result);
    uint32_t index = luge_function_instance(entry, declared, NULL);
    luge_register status =
        luge_emit_call(out, result, LUGE_OP(CALL, .index = index), LUGE_NO_OPERANDS);
    if (result->kind == LUGE_TYPE_VOID) {
        status = luge_emit_integer(out, LUGE_TYPE_INT, 0);
    }
    luge_emit_return(out, status);
}

luge_module *luge_lower(luge_arena *arena, const luge_program *program)
{
    luge_module *module = luge_module_new(arena);
    luge_lowering whole = {.arena = arena, .program = program, .module = module};
    whole.variables = LUGE_NEW_MANY(arena, luge_register, program->variable_count);
    luge_declare_externs(&whole);

    luge_function *function =
        luge_new_function(&whole, "<entry>", program->main->file, program->main->line);
    function->hidden = true;
    function->result = luge_basic_type(module, LUGE_TYPE_INT);
    module->entry = luge_add_function(&whole, function, function->title);

    luge_emitter out = {.module = module, .function = function, .line = function->line};
    luge_body entry = {.whole = &whole, .out = &out, .instance = &(luge_instance){0}};
    luge_set_up_globals(&entry);
    call_main(&entry);
    luge_emitter_finish(&out);
    luge_lower_queued(&whole);
    return module;
}
