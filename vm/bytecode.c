#include "vm/bytecode.h"

#include "support/assert.h"

#include <string.h>

const luge_opcode_info luge_opcodes[LUGE_OPCODE_COUNT] = {
#define LUGE_OPCODE(NAME, text, form, flags) {text, form, flags},
#include "vm/opcodes.def"
};

#define DESCRIBE(name, effect, result, count, first, second, third)                                \
    {#name,                                                                                        \
     LUGE_EFFECT_##effect,                                                                         \
     LUGE_PASS_##result,                                                                           \
     count,                                                                                        \
     {LUGE_PASS_##first, LUGE_PASS_##second, LUGE_PASS_##third}},

const luge_builtin_info luge_builtins[LUGE_BUILTIN_COUNT] = {
#define LUGE_BUILTIN0(NAME, name, effect, r) DESCRIBE(name, effect, r, 0, VOID, VOID, VOID)
#define LUGE_BUILTIN1(NAME, name, effect, r, a) DESCRIBE(name, effect, r, 1, a, VOID, VOID)
#define LUGE_BUILTIN2(NAME, name, effect, r, a, b) DESCRIBE(name, effect, r, 2, a, b, VOID)
#define LUGE_BUILTIN3(NAME, name, effect, r, a, b, c) DESCRIBE(name, effect, r, 3, a, b, c)
#include "vm/builtins.def"
};

static luge_type *add_type(luge_module *module, luge_type_kind kind)
{
    luge_type *type = LUGE_NEW(module->arena, luge_type);
    type->kind = kind;
    type->index = (uint32_t)module->types.count;
    LUGE_PUSH(module->arena, &module->types, type);
    return type;
}

luge_module *luge_module_new(luge_arena *arena)
{
    luge_module *module = LUGE_NEW(arena, luge_module);
    module->arena = arena;
    for (luge_type_kind kind = LUGE_TYPE_VOID; kind <= LUGE_TYPE_STR; kind++) {
        add_type(module, kind);
    }
    return module;
}

const luge_type *luge_basic_type(const luge_module *module, luge_type_kind kind)
{
    LUGE_ASSERT(kind <= LUGE_TYPE_STR, "a type with parts is not basic");
    return module->types.items[kind];
}

const luge_type *luge_wrapper_type(luge_module *module, luge_type_kind kind,
                                   const luge_type *element)
{
    uint32_t key[] = {kind, element->index};
    luge_type *type = luge_map_get(&module->unique_types, key, sizeof key);
    if (type == NULL) {
        type = add_type(module, kind);
        type->element = element;
        luge_map_set(module->arena, &module->unique_types, key, sizeof key, type);
    }
    return type;
}

const luge_type *luge_function_type(luge_module *module, const luge_type *const *parameters,
                                    uint32_t parameter_count, const luge_type *result)
{
    size_t key_count = (size_t)parameter_count + 2;
    uint32_t *key = LUGE_NEW_MANY(module->arena, uint32_t, key_count);
    key[0] = LUGE_TYPE_FUNCTION;
    key[1] = result->index;
    for (uint32_t index = 0; index < parameter_count; index++) {
        key[index + 2] = parameters[index]->index;
    }

    luge_type *type = luge_map_get(&module->unique_types, key, key_count * sizeof *key);
    if (type == NULL) {
        type = add_type(module, LUGE_TYPE_FUNCTION);
        type->result = result;
        type->parameter_count = parameter_count;
        type->parameters =
            luge_arena_copy(module->arena, parameters, parameter_count * sizeof(luge_type *));
        luge_map_set(module->arena, &module->unique_types, key, key_count * sizeof *key, type);
    }
    return type;
}

luge_type *luge_named_type(luge_module *module, luge_type_kind kind, const char *name)
{
    luge_type *type = add_type(module, kind);
    type->name = name;
    return type;
}

static const luge_type *wrap_basic(luge_module *module, luge_type_kind wrapper, luge_type_kind kind)
{
    return luge_wrapper_type(module, wrapper, luge_basic_type(module, kind));
}

const luge_type *luge_type_of_builtin(luge_module *module, luge_builtin_type type)
{
    switch (type) {
    case LUGE_PASS_VOID:
    case LUGE_PASS_NEVER:
        return luge_basic_type(module, LUGE_TYPE_VOID);
    case LUGE_PASS_INT:
        return luge_basic_type(module, LUGE_TYPE_INT);
    case LUGE_PASS_FLOAT:
        return luge_basic_type(module, LUGE_TYPE_FLOAT);
    case LUGE_PASS_BOOL:
        return luge_basic_type(module, LUGE_TYPE_BOOL);
    case LUGE_PASS_STR:
        return luge_basic_type(module, LUGE_TYPE_STR);
    case LUGE_PASS_OPTIONAL_STR:
        return wrap_basic(module, LUGE_TYPE_OPTIONAL, LUGE_TYPE_STR);
    case LUGE_PASS_BYTES:
        return wrap_basic(module, LUGE_TYPE_ARRAY, LUGE_TYPE_BYTE);
    case LUGE_PASS_INTS:
        return wrap_basic(module, LUGE_TYPE_ARRAY, LUGE_TYPE_INT);
    case LUGE_PASS_WORK:
        return luge_function_type(module, NULL, 0, luge_basic_type(module, LUGE_TYPE_VOID));
    }
    LUGE_UNREACHABLE("an unknown built-in type");
}

const luge_type *luge_type_of_c(luge_module *module, luge_c_type type)
{
    static const luge_type_kind seen_as[] = {
        [LUGE_C_VOID] = LUGE_TYPE_VOID, [LUGE_C_INT] = LUGE_TYPE_INT,
        [LUGE_C_BYTE] = LUGE_TYPE_BYTE, [LUGE_C_FLOAT] = LUGE_TYPE_FLOAT,
        [LUGE_C_BOOL] = LUGE_TYPE_BOOL, [LUGE_C_I32] = LUGE_TYPE_INT,
        [LUGE_C_U32] = LUGE_TYPE_INT,   [LUGE_C_F32] = LUGE_TYPE_FLOAT,
        [LUGE_C_STR] = LUGE_TYPE_STR,
    };
    if (type == LUGE_C_BYTES) {
        return wrap_basic(module, LUGE_TYPE_ARRAY, LUGE_TYPE_BYTE);
    }
    return luge_basic_type(module, seen_as[type]);
}

uint32_t luge_module_string(luge_module *module, const char *bytes, size_t size_bytes)
{
    uint32_t *index = luge_map_get(&module->unique_strings, bytes, size_bytes);
    if (index == NULL) {
        index = LUGE_NEW(module->arena, uint32_t);
        *index = (uint32_t)module->strings.count;
        luge_bytes string = {luge_arena_copy(module->arena, bytes, size_bytes), size_bytes};
        LUGE_PUSH(module->arena, &module->strings, string);
        luge_map_set(module->arena, &module->unique_strings, bytes, size_bytes, index);
    }
    return *index;
}

/* Looks for `opcode`, and if `index` is not NULL, only with that index. */
static bool block_has(const luge_block *block, luge_opcode opcode, const uint32_t *index)
{
    for (size_t position = 0; position < block->instructions.count; position++) {
        const luge_instruction *instruction = &block->instructions.items[position];
        if (instruction->opcode == opcode && (index == NULL || instruction->index == *index)) {
            return true;
        }
    }
    return false;
}

static bool module_has(const luge_module *module, luge_opcode opcode, const uint32_t *index)
{
    for (size_t number = 0; number < module->functions.count; number++) {
        const luge_function *function = module->functions.items[number];
        for (size_t block = 0; block < function->blocks.count; block++) {
            if (block_has(&function->blocks.items[block], opcode, index)) {
                return true;
            }
        }
    }
    return false;
}

bool luge_module_uses_opcode(const luge_module *module, luge_opcode opcode)
{
    return module_has(module, opcode, NULL);
}

bool luge_module_uses_builtin(const luge_module *module, luge_builtin builtin)
{
    uint32_t index = builtin;
    return module_has(module, LUGE_OP_CALL_BUILTIN, &index);
}
