/* The signatures of C functions. */
#include "frontend/check/checker.h"

#include <string.h>

typedef struct crossing {
    const luge_source_type *type; /* as the program sees it */
    luge_c_type c_type;
} crossing;

/* Whether the type is written as one of C's 32-bit types, which is then put in `result`. */
static bool find_narrow_type(const luge_checker *checker, const luge_written_type *written,
                             crossing *result)
{
    static const struct {
        const char *name;
        luge_source_type_kind kind;
        luge_c_type c_type;
    } narrow[] = {
        {"i32", LUGE_SOURCE_INT, LUGE_C_I32},
        {"u32", LUGE_SOURCE_INT, LUGE_C_U32},
        {"f32", LUGE_SOURCE_FLOAT, LUGE_C_F32},
    };
    for (size_t index = 0; luge_is_bare_name(written) && index < LUGE_COUNT_OF(narrow); index++) {
        if (strcmp(narrow[index].name, written->path.name.text) == 0) {
            *result = (crossing){luge_basic(checker, narrow[index].kind), narrow[index].c_type};
            return true;
        }
    }
    return false;
}

static crossing resolve_crossing(luge_checker *checker, const luge_written_type *written,
                                 bool is_result)
{
    static const luge_c_type basic_types[LUGE_SOURCE_STR + 1] = {
        [LUGE_SOURCE_VOID] = LUGE_C_VOID, [LUGE_SOURCE_INT] = LUGE_C_INT,
        [LUGE_SOURCE_BYTE] = LUGE_C_BYTE, [LUGE_SOURCE_FLOAT] = LUGE_C_FLOAT,
        [LUGE_SOURCE_BOOL] = LUGE_C_BOOL, [LUGE_SOURCE_STR] = LUGE_C_STR,
    };
    crossing result;
    if (written != NULL && find_narrow_type(checker, written, &result)) {
        return result;
    }
    const luge_source_type *type = is_result
                                       ? luge_resolve_result(checker, written)
                                       : luge_resolve_value_type(checker, written, "parameter");
    if (written == NULL || type->kind <= (is_result ? LUGE_SOURCE_BOOL : LUGE_SOURCE_STR)) {
        return (crossing){type, written == NULL ? LUGE_C_VOID : basic_types[type->kind]};
    }
    if (!is_result &&
        type == luge_array_of(checker->types, luge_basic(checker, LUGE_SOURCE_BYTE))) {
        return (crossing){type, LUGE_C_BYTES};
    }
    luge_help(luge_reject(checker, written->span, "an `extern fn` cannot %s `%s`",
                          is_result ? "return" : "take", luge_spelling(checker, type)),
              "it can %s `int`, `byte`, `float`, `bool`, `i32`, `u32`%s",
              is_result ? "return" : "take",
              is_result ? " or `f32`; a C pointer is an `int`" : ", `f32`, `str` or `[byte]`");
    return (crossing){luge_invalid(checker), LUGE_C_VOID};
}

static luge_extern *describe_place(luge_checker *checker, luge_name name)
{
    const luge_source *source = &checker->file->source;
    luge_position position = luge_source_position(source, checker->last_extern, name.span.start);
    checker->last_extern = position;
    luge_extern *foreign = LUGE_NEW(checker->arena, luge_extern);
    *foreign = (luge_extern){
        .name = name.text,
        .file = source->path,
        .line = position.line,
        .column = position.column,
        .source_line = luge_arena_copy(checker->arena, source->text + position.line_span.start,
                                       position.line_span.end - position.line_span.start),
    };
    return foreign;
}

void luge_resolve_extern(luge_checker *checker, luge_function_declaration *function)
{
    function->foreign = describe_place(checker, function->name);
    LUGE_PUSH(checker->arena, &checker->program->externs, function->foreign);
    if (function->parameters.count > LUGE_MAX_EXTERN_PARAMETERS) {
        luge_reject(checker, function->name.span, "an `extern fn` can take at most %d parameters",
                    LUGE_MAX_EXTERN_PARAMETERS);
    }
    for (size_t index = 0; index < function->parameters.count; index++) {
        luge_variable *parameter = function->parameters.items[index];
        crossing passed = resolve_crossing(checker, parameter->written, false);
        parameter->type = passed.type;
        LUGE_PUSH(checker->arena, &function->foreign->parameters, passed.c_type);
    }
    crossing result = resolve_crossing(checker, function->written_result, true);
    function->result = result.type;
    function->foreign->result = result.c_type;
}
