/* Globals, and the code that sets them up.
 *
 * Each initialiser is lowered, with all the functions that it can reach, before the next one. A
 * function therefore gets its code at the earliest point at which it could run, and only its reads
 * of globals that are not set up by then need a check. For the same reason every other read of a
 * `let` with a constant value can simply be that constant. */
#include "frontend/lower/lowering.h"

/* One of the module's globals, which is made when it is first needed. */
typedef struct slot {
    bool exists;
    uint32_t index;
} slot;

typedef struct luge_global_state {
    bool is_set_up;   /* by the time that any code lowered from now on can run */
    bool is_constant; /* then `constant` makes its value */
    luge_instruction constant;
    slot value;
    slot flag; /* true once it is set up; it exists only if some read might come earlier */
} luge_global_state;

static uint32_t slot_index(luge_lowering *whole, slot *place, const luge_type *type,
                           const char *name, const char *suffix)
{
    if (!place->exists) {
        *place = (slot){true, (uint32_t)whole->module->globals.count};
        const char *wanted = luge_arena_format(whole->arena, "%s%s", name, suffix);
        const char *unique = luge_unique_name(whole->arena, &whole->global_names, wanted);
        LUGE_PUSH(whole->arena, &whole->module->globals, (luge_global){unique, type});
    }
    return place->index;
}

static uint32_t value_index(luge_body *body, const luge_global_declaration *global)
{
    return slot_index(body->whole, &body->whole->globals[global->index].value,
                      luge_lower_type(body, global->type), global->name.text, "");
}

/* ---- Reading and writing ---- */

static void check_set_up(luge_body *body, const luge_global_declaration *global)
{
    luge_lowering *whole = body->whole;
    luge_emitter *out = body->out;
    uint32_t flag =
        slot_index(whole, &whole->globals[global->index].flag,
                   luge_basic_type(whole->module, LUGE_TYPE_BOOL), global->name.text, ".is_set_up");
    luge_label ready = luge_new_label(out);
    luge_register is_set_up =
        luge_emit_test(out, LUGE_OP(GET_GLOBAL, .index = flag), LUGE_NO_OPERANDS);
    luge_emit_jump_if(out, is_set_up, true, ready);
    luge_emit_panic(out, luge_arena_format(whole->arena, "global `%s` is read before it is set up",
                                           global->name.text));
    luge_place_label(out, ready);
}

luge_register luge_read_global(luge_body *body, const luge_global_declaration *global)
{
    const luge_global_state *state = &body->whole->globals[global->index];
    if (!state->is_set_up) {
        check_set_up(body, global);
    }
    luge_instruction read = state->is_set_up && state->is_constant
                                ? state->constant
                                : LUGE_OP(GET_GLOBAL, .index = value_index(body, global));
    return luge_emit_value(body->out, luge_lower_type(body, global->type), read, LUGE_NO_OPERANDS);
}

void luge_write_global(luge_body *body, const luge_global_declaration *global, luge_register value)
{
    luge_emit(body->out, LUGE_OP(SET_GLOBAL, .index = value_index(body, global)),
              LUGE_OPERANDS(value));
}

/* ---- Setting up ---- */

/* A function of its own gives the initialiser a file and a name in backtraces. */
static luge_function *lower_initialiser(const luge_body *entry,
                                        const luge_global_declaration *global)
{
    luge_lowering *whole = entry->whole;
    luge_function *function =
        luge_new_function(whole, global->name.text, global->file, global->line);
    luge_emitter out = {.module = whole->module, .function = function, .line = global->line};
    luge_body body = {.whole = whole, .out = &out, .instance = entry->instance};
    function->result = luge_lower_type(&body, global->type);
    luge_lower_to(&body, global->value, LUGE_RETURN);
    luge_emit(&out, LUGE_OP(UNREACHABLE), LUGE_NO_OPERANDS);
    luge_emitter_finish(&out);
    return function;
}

/* The instruction that gives an initialiser's value: the literal that it returns, if it does
 * nothing else, and otherwise a call. */
static luge_instruction initial_value(luge_lowering *whole, luge_function *initialiser)
{
    const luge_instruction *code = initialiser->blocks.items[0].instructions.items;
    bool is_literal = code[0].opcode == LUGE_OP_CONSTANT || code[0].opcode == LUGE_OP_STRING ||
                      code[0].opcode == LUGE_OP_NIL;
    if (is_literal && code[1].opcode == LUGE_OP_RETURN) {
        return code[0];
    }
    const char *name = luge_arena_format(whole->arena, "%s.<initialiser>", initialiser->title);
    return LUGE_OP(CALL, .index = luge_add_function(whole, initialiser, name));
}

static void set_up(luge_body *entry, const luge_global_declaration *global)
{
    luge_emitter *out = entry->out;
    luge_global_state *state = &entry->whole->globals[global->index];
    luge_function *initialiser = lower_initialiser(entry, global);
    luge_instruction value = initial_value(entry->whole, initialiser);
    luge_lower_queued(entry->whole);

    state->is_set_up = true;
    state->is_constant = !global->is_mutable && value.opcode != LUGE_OP_CALL;
    state->constant = value;
    if (!state->is_constant || state->value.exists) {
        luge_write_global(entry, global,
                          luge_emit_value(out, initialiser->result, value, LUGE_NO_OPERANDS));
    }
    if (state->flag.exists) {
        luge_emit(out, LUGE_OP(SET_GLOBAL, .index = state->flag.index),
                  LUGE_OPERANDS(luge_emit_integer(out, LUGE_TYPE_BOOL, true)));
    }
}

void luge_set_up_globals(luge_body *entry)
{
    luge_lowering *whole = entry->whole;
    whole->globals = LUGE_NEW_MANY(whole->arena, luge_global_state, whole->program->globals.count);
    for (size_t index = 0; index < whole->program->globals.count; index++) {
        set_up(entry, whole->program->globals.items[index]);
    }
}
