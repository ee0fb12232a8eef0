#include "vm/interpreter/statics.h"

#include "runtime/object.h"

#include <string.h>

static luge_object *make_string(const luge_statics *statics, luge_bytes string)
{
    size_t size_words = luge_array_words(LUGE_LAYOUT_BYTES, string.size_bytes);
    uint64_t *words = LUGE_NEW_MANY(statics->module->arena, uint64_t, size_words);
    luge_object *object = (luge_object *)words;
    *object = statics->headers[LUGE_INDEX_STR];
    words[LUGE_ARRAY_LENGTH_OFFSET / LUGE_WORD_BYTES] = string.size_bytes;
    memcpy(luge_array_elements(object), string.bytes, string.size_bytes);
    return object;
}

luge_statics luge_make_statics(const luge_module *module, const luge_heap_plan *plan)
{
    luge_arena *arena = module->arena;
    luge_statics statics = {
        .module = module,
        .plan = plan,
        .strings = LUGE_NEW_MANY(arena, luge_object *, module->strings.count),
        .headers = LUGE_NEW_MANY(arena, luge_object, plan->layouts.count),
        .reference_globals = LUGE_NEW_MANY(arena, luge_object *, plan->reference_globals.count),
        .scalar_globals = LUGE_NEW_MANY(arena, luge_value, plan->scalar_global_count),
    };
    for (uint32_t index = 0; index < plan->layouts.count; index++) {
        statics.headers[index].header = luge_header(&plan->layouts.items[index], index);
    }
    for (size_t index = 0; index < module->strings.count; index++) {
        statics.strings[index] = make_string(&statics, module->strings.items[index]);
    }
    return statics;
}

static luge_value only_header(const luge_statics *statics, const luge_object_plan *object)
{
    return (luge_value){.object = &statics->headers[object->type_index]};
}

luge_value luge_static_value(const luge_statics *statics, const luge_instruction *instruction,
                             const luge_type *type)
{
    switch (instruction->opcode) {
    case LUGE_OP_CONSTANT:
        return (luge_value){.integer = instruction->constant.integer};
    case LUGE_OP_STRING:
        return (luge_value){.object = statics->strings[instruction->index]};
    case LUGE_OP_VARIANT:
        return only_header(statics, luge_plan_of_variant(statics->plan, type, instruction->index));
    case LUGE_OP_CLOSURE:
        return only_header(statics, luge_plan_of_closure(statics->plan, instruction->index));
    default:
        return (luge_value){.object = NULL};
    }
}

luge_value luge_global_address(const luge_statics *statics, uint32_t global)
{
    uint32_t slot = statics->plan->global_slots[global];
    if (luge_type_is_reference(statics->module->globals.items[global].type)) {
        return (luge_value){.address = &statics->reference_globals[slot]};
    }
    return (luge_value){.address = &statics->scalar_globals[slot]};
}

luge_value luge_data_address(const luge_statics *statics, const luge_data *data)
{
    luge_arena *arena = statics->module->arena;
    const luge_constant *values = data->values.items;
    if (luge_is_byte_sized(data->element)) {
        uint8_t *bytes = LUGE_NEW_MANY(arena, uint8_t, data->values.count);
        for (size_t index = 0; index < data->values.count; index++) {
            bytes[index] = (uint8_t)values[index].integer;
        }
        return (luge_value){.address = bytes};
    }
    luge_value *words = luge_arena_copy(arena, values, data->values.count * sizeof *values);
    if (data->element->kind == LUGE_TYPE_STR) {
        for (size_t index = 0; index < data->values.count; index++) {
            words[index].object = statics->strings[values[index].integer];
        }
    }
    return (luge_value){.address = words};
}
