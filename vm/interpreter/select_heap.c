/* Chooses the steps that make, read and write objects and globals. */
#include "support/assert.h"
#include "vm/interpreter/runtime_calls.h"
#include "vm/interpreter/translator.h"

/* ---- Records ---- */

static const luge_object_plan *plan_of_new_record(const luge_translator *translator)
{
    const luge_instruction *instruction = translator->instruction;
    const luge_type *type = luge_result_type(translator);
    switch (instruction->opcode) {
    case LUGE_OP_VARIANT:
        return luge_plan_of_variant(translator->plan, type, instruction->index);
    case LUGE_OP_CLOSURE:
        return luge_plan_of_closure(translator->plan, instruction->index);
    default:
        return luge_plan_of_type(translator->plan, type);
    }
}

/* Fills in `slots` in the order of the record's words. A run of one constant shares a slot. */
static void gather_fields(luge_translator *translator, const luge_object_plan *record,
                          luge_slot *slots)
{
    luge_operand last = {0};
    for (uint32_t index = 0; index < translator->instruction->operand_count; index++) {
        luge_operand field = luge_operand_at(translator, index);
        if (!field.is_constant || !last.is_constant || field.constant.bits != last.constant.bits) {
            last = field;
            last.slot = luge_in_slot(translator, field, index);
        }
        slots[record->field_words[index] - 1] = last.slot;
    }
}

static void select_new_record(luge_translator *translator)
{
    const luge_object_plan *record = plan_of_new_record(translator);
    uint32_t count = translator->instruction->operand_count;
    luge_slot slots[3] = {0};
    if (count > 0 && count <= LUGE_COUNT_OF(slots)) {
        gather_fields(translator, record, slots);
        luge_step step = {.a = slots[0], .b = slots[1], .c = slots[2]};
        step.constant.bits = record->header;
        luge_emit_result(translator, LUGE_STEP_NEW_1 + (count - 1), step);
        return;
    }
    luge_record_recipe *recipe = luge_arena_allocate(translator->module->arena, 1,
                                                     sizeof *recipe + count * sizeof(luge_slot));
    recipe->header = record->header;
    recipe->field_count = count;
    gather_fields(translator, record, recipe->fields);
    luge_emit_result(translator, LUGE_STEP_NEW, (luge_step){.constant.address = recipe});
}

/* A variant without a payload and a closure without captures allocate nothing. */
static void select_record_or_static(luge_translator *translator)
{
    if (translator->instruction->operand_count > 0) {
        select_new_record(translator);
    } else {
        luge_select_constant(translator);
    }
}

static void select_field_access(luge_translator *translator, luge_step_kind kind)
{
    const luge_instruction *instruction = translator->instruction;
    const luge_type *type = luge_operand_type(translator, 0);
    const luge_object_plan *record =
        type->kind == LUGE_TYPE_ENUM
            ? luge_plan_of_variant(translator->plan, type, instruction->index)
            : luge_plan_of_type(translator->plan, type);
    luge_step step = luge_step_on_operands(translator);
    step.c = record->field_words[instruction->member];
    step.constant.bits = record->header;
    luge_emit_result(translator, kind, step);
}

static void select_plain(luge_translator *translator, luge_step_kind kind)
{
    luge_emit_result(translator, kind, luge_step_on_operands(translator));
}

/* ---- Arrays ---- */

static void select_new_array(luge_translator *translator, luge_runtime_call *call,
                             luge_operand length, const luge_operand *filling)
{
    uint32_t type = luge_plan_of_type(translator->plan, luge_result_type(translator))->type_index;
    luge_operand operands[] = {luge_constant_operand(type), length, filling ? *filling : length};
    luge_step step = luge_step_on(translator, operands, filling ? 3 : 2);
    step.runtime_call = call;
    luge_emit_result(translator, LUGE_STEP_CALL_RUNTIME, step);
}

static void select_filled_array(luge_translator *translator)
{
    bool of_references = luge_type_is_reference(luge_operand_type(translator, 0));
    luge_operand value = luge_operand_at(translator, 0);
    select_new_array(translator,
                     of_references ? luge_call_allocate_references : luge_call_allocate_filled,
                     luge_operand_at(translator, 1), &value);
}

static void select_data_array(luge_translator *translator)
{
    const luge_data *data = &translator->module->data.items[translator->instruction->index];
    luge_operand elements =
        luge_constant_operand(luge_data_address(&translator->statics, data).bits);
    select_new_array(translator, luge_call_allocate_copy, luge_constant_operand(data->values.count),
                     &elements);
}

static luge_step_kind step_to_get(const luge_type *sequence)
{
    if (sequence->kind == LUGE_TYPE_STR || luge_is_byte_sized(sequence->element)) {
        return LUGE_STEP_GET_BYTE;
    }
    bool may_be_empty =
        sequence->kind == LUGE_TYPE_BUFFER && luge_type_is_never_nil(sequence->element);
    return may_be_empty ? LUGE_STEP_GET_FILLED : LUGE_STEP_GET_WORD;
}

static void select_set(luge_translator *translator, luge_operand value)
{
    const luge_type *element = luge_operand_type(translator, 0)->element;
    luge_step_kind kind = luge_is_byte_sized(element) ? LUGE_STEP_SET_BYTE : LUGE_STEP_SET_WORD;
    luge_operand operands[] = {luge_operand_at(translator, 0), luge_operand_at(translator, 1),
                               value};
    luge_emit_step(translator, luge_type_is_reference(element) ? LUGE_STEP_SET_REFERENCE : kind,
                   luge_step_on(translator, operands, 3));
}

static void select_length(luge_translator *translator)
{
    luge_step step = luge_step_on_operands(translator);
    step.c = LUGE_ARRAY_LENGTH_OFFSET / LUGE_WORD_BYTES;
    luge_emit_result(translator, LUGE_STEP_GET_FIELD, step);
}

/* ---- Globals ---- */

static void select_global(luge_translator *translator)
{
    uint32_t global = translator->instruction->index;
    luge_step step = luge_step_on_operands(translator);
    step.constant = luge_global_address(&translator->statics, global);
    if (translator->instruction->opcode == LUGE_OP_SET_GLOBAL) {
        luge_emit_step(translator, LUGE_STEP_SET_GLOBAL, step);
    } else if (luge_type_is_never_nil(translator->module->globals.items[global].type)) {
        luge_emit_result(translator, LUGE_STEP_GET_SET_UP_GLOBAL, step);
    } else {
        luge_emit_result(translator, LUGE_STEP_GET_GLOBAL, step);
    }
}

void luge_select_heap(luge_translator *translator)
{
    switch (translator->instruction->opcode) {
    case LUGE_OP_SOME:
    case LUGE_OP_NEW:
        select_new_record(translator);
        break;
    case LUGE_OP_VARIANT:
    case LUGE_OP_CLOSURE:
        select_record_or_static(translator);
        break;
    case LUGE_OP_UNWRAP:
        select_plain(translator, luge_type_is_boxed(luge_operand_type(translator, 0))
                                     ? LUGE_STEP_UNBOX
                                     : LUGE_STEP_UNWRAP);
        break;
    case LUGE_OP_GET_FIELD:
        select_field_access(translator, LUGE_STEP_GET_FIELD);
        break;
    case LUGE_OP_SET_FIELD:
        select_field_access(translator, luge_type_is_reference(luge_operand_type(translator, 1))
                                            ? LUGE_STEP_SET_REFERENCE_FIELD
                                            : LUGE_STEP_SET_FIELD);
        break;
    case LUGE_OP_PAYLOAD:
        select_field_access(translator, LUGE_STEP_GET_PAYLOAD);
        break;

    case LUGE_OP_NEW_ARRAY:
        select_filled_array(translator);
        break;
    case LUGE_OP_DATA_ARRAY:
        select_data_array(translator);
        break;
    case LUGE_OP_EMPTY_ARRAY:
        select_new_array(translator, luge_call_allocate_array, luge_constant_operand(0), NULL);
        break;
    case LUGE_OP_NEW_BUFFER:
        select_new_array(translator, luge_call_allocate_array, luge_operand_at(translator, 0),
                         NULL);
        break;
    case LUGE_OP_LENGTH:
        select_length(translator);
        break;
    case LUGE_OP_GET:
        select_plain(translator, step_to_get(luge_operand_type(translator, 0)));
        break;
    case LUGE_OP_SET:
        select_set(translator, luge_operand_at(translator, 2));
        break;
    case LUGE_OP_CLEAR:
        select_set(translator, luge_constant_operand(0));
        break;
    case LUGE_OP_COPY:
        luge_emit_step(translator, LUGE_STEP_COPY,
                       (luge_step){.a = luge_spread_operands(translator)});
        break;
    case LUGE_OP_CHECK_INDEX:
        select_plain(translator, LUGE_STEP_CHECK_INDEX);
        break;

    case LUGE_OP_NEW_WEAK:
        luge_select_runtime_call(translator, luge_call_weak_new);
        break;
    case LUGE_OP_GET_WEAK:
        luge_select_runtime_call(translator, luge_call_weak_get);
        break;
    case LUGE_OP_GET_GLOBAL:
    case LUGE_OP_SET_GLOBAL:
        select_global(translator);
        break;
    default:
        LUGE_UNREACHABLE("an instruction has no steps");
    }
}
