/* The library's functions that have no body. One that is not listed here is the built-in of the
 * same name, with `_` for the dot: `str.slice` is `str_slice`. */
#include "frontend/lower/lowering.h"

#include "support/assert.h"

#include <string.h>

static luge_register lower_assert(luge_body *body, luge_operands arguments)
{
    luge_label holds = luge_new_label(body->out);
    luge_emit_jump_if(body->out, arguments.items[0], true, holds);
    luge_emit_panic(body->out, "assertion failed");
    luge_place_label(body->out, holds);
    return luge_emit_void(body->out);
}

static luge_register lower_hash_input(luge_body *body, luge_operands arguments)
{
    if (luge_register_type(body->out, arguments.items[0])->kind == LUGE_TYPE_STR) {
        return luge_emit_builtin(body->out, LUGE_BUILTIN_STR_HASH, arguments);
    }
    return luge_convert(body, arguments.items[0], LUGE_TYPE_INT);
}

static luge_register lower_length(luge_body *body, luge_operands arguments)
{
    return luge_length_of(body, arguments.items[0]);
}

/* A slot of void values holds bools, although the call as such has no result. */
static luge_register lower_get(luge_body *body, luge_operands arguments)
{
    return luge_read_storage(body, arguments.items[0], arguments.items[1]);
}

static luge_register lower_release(luge_body *body, luge_operands arguments)
{
    if (luge_type_is_reference(luge_register_type(body->out, arguments.items[0])->element)) {
        luge_emit(body->out, LUGE_OP(CLEAR), arguments);
    }
    return luge_emit_void(body->out);
}

typedef struct intrinsic {
    const char *title;
    luge_register (*lower)(luge_body *body, luge_operands arguments);
    luge_opcode opcode; /* without `lower`: the instruction whose operands are the arguments */
} intrinsic;

static const intrinsic intrinsics[] = {
    {"assert", .lower = lower_assert},
    {"before", .opcode = LUGE_OP_BEFORE},
    {"copy_text", .opcode = LUGE_OP_COPY},
    {"hash_input", .lower = lower_hash_input},
    {"str.len", .lower = lower_length},
    {"array.len", .lower = lower_length},
    {"array.copy", .opcode = LUGE_OP_COPY},
    {"Vec.len", .lower = lower_length},
    {"Buffer.new", .opcode = LUGE_OP_NEW_BUFFER},
    {"Buffer.len", .lower = lower_length},
    {"Buffer.get", .lower = lower_get},
    {"Buffer.set", .opcode = LUGE_OP_SET},
    {"Buffer.release", .lower = lower_release},
    {"Buffer.copy", .opcode = LUGE_OP_COPY},
    {"Buffer.copy_array", .opcode = LUGE_OP_COPY},
    {"Weak.new", .opcode = LUGE_OP_NEW_WEAK},
    {"Weak.get", .opcode = LUGE_OP_GET_WEAK},
};

static bool names_builtin(const char *title, const char *name)
{
    for (; *title != '\0'; title++, name++) {
        if (*name != (*title == '.' ? '_' : *title)) {
            return false;
        }
    }
    return *name == '\0';
}

static luge_builtin find_builtin(const char *title)
{
    for (luge_builtin builtin = 0; builtin < LUGE_BUILTIN_COUNT; builtin++) {
        if (names_builtin(title, luge_builtins[builtin].name)) {
            return builtin;
        }
    }
    LUGE_UNREACHABLE("a library function has no body, and is not an intrinsic");
}

luge_register luge_lower_intrinsic(luge_body *body, const luge_function_declaration *function,
                                   const luge_type *result, luge_operands arguments)
{
    const char *title = luge_function_title(&body->out->scratch, function);
    for (size_t index = 0; index < LUGE_COUNT_OF(intrinsics); index++) {
        const intrinsic *known = &intrinsics[index];
        if (strcmp(title, known->title) != 0) {
            continue;
        }
        if (known->lower != NULL) {
            return known->lower(body, arguments);
        }
        return luge_emit_call(body->out, result, (luge_instruction){.opcode = known->opcode},
                              arguments);
    }
    return luge_emit_builtin(body->out, find_builtin(title), arguments);
}
