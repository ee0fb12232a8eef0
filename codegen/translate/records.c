/* Structs, variants, boxes and closures, which are all records in the heap. */
#include "codegen/translate/translator.h"

static LLVMValueRef allocate_record(luge_translator *translator, const luge_object_plan *plan)
{
    const luge_ir *ir = translator->ir;
    LLVMValueRef size_bytes = luge_ir_word(ir, (uint64_t)plan->size_words * LUGE_WORD_BYTES);
    LLVMValueRef record = luge_abstract_allocate(ir, plan->header, size_bytes, luge_ir_word(ir, 0));
    luge_store(translator, luge_header_place(translator, record), luge_ir_word(ir, plan->header));
    return record;
}

/* A new record whose fields are the instruction's operands. */
static LLVMValueRef build_record(luge_translator *translator, const luge_object_plan *plan,
                                 const luge_instruction *instruction)
{
    LLVMValueRef record = allocate_record(translator, plan);
    for (uint32_t member = 0; member < instruction->operand_count; member++) {
        const luge_type *type = luge_operand_type(translator, instruction, member);
        luge_place field = luge_field_place(translator, plan, record, member, type);
        luge_store(translator, field, luge_operand(translator, instruction, member));
    }
    luge_publish_object(translator);
    return record;
}

static LLVMValueRef build_struct(luge_translator *translator, const luge_type *type,
                                 const luge_instruction *instruction)
{
    LLVMValueRef record =
        build_record(translator, luge_plan_of_type(translator->plan, type), instruction);
    luge_ir_set_attribute(translator->ir, record, LLVMAttributeReturnIndex, "dereferenceable",
                          luge_readable_bytes(translator, type));
    return record;
}

/* A record without identity, which is static if it is empty. */
static LLVMValueRef build_value(luge_translator *translator, const luge_object_plan *plan,
                                const luge_instruction *instruction)
{
    if (instruction->operand_count == 0) {
        return luge_static_object(translator, plan);
    }
    return build_record(translator, plan, instruction);
}

static luge_place box_place(luge_translator *translator, const luge_type *optional,
                            LLVMValueRef box)
{
    const luge_object_plan *plan = luge_plan_of_type(translator->plan, optional);
    return luge_field_place(translator, plan, box, 0, optional->element);
}

LLVMValueRef luge_box(luge_translator *translator, const luge_type *optional, LLVMValueRef value)
{
    LLVMValueRef box = allocate_record(translator, luge_plan_of_type(translator->plan, optional));
    luge_store(translator, box_place(translator, optional, box), value);
    luge_publish_object(translator);
    return box;
}

LLVMValueRef luge_unbox(luge_translator *translator, const luge_type *optional, LLVMValueRef box)
{
    return luge_load(translator, box_place(translator, optional, box), optional->element);
}

static LLVMValueRef wrap(luge_translator *translator, const luge_instruction *instruction)
{
    const luge_type *optional = luge_result_type(translator, instruction);
    LLVMValueRef value = luge_operand(translator, instruction, 0);
    return luge_type_is_boxed(optional) ? luge_box(translator, optional, value) : value;
}

static LLVMValueRef unwrap(luge_translator *translator, const luge_instruction *instruction)
{
    const luge_type *optional = luge_operand_type(translator, instruction, 0);
    LLVMValueRef value = luge_operand(translator, instruction, 0);
    luge_build_check(translator, LLVMBuildIsNotNull(translator->builder, value, ""),
                     "luge_panic_nil", NULL, 0);
    return luge_type_is_boxed(optional) ? luge_unbox(translator, optional, value) : value;
}

static luge_place struct_field(luge_translator *translator, const luge_instruction *instruction)
{
    const luge_type *type = luge_operand_type(translator, instruction, 0);
    return luge_field_place(translator, luge_plan_of_type(translator->plan, type),
                            luge_operand(translator, instruction, 0), instruction->member,
                            type->fields.items[instruction->member].type);
}

/* Where one of just two variants is static, as in a list or a tree, its address tells them apart
 * without a load. */
static LLVMValueRef is_variant(luge_translator *translator, const luge_instruction *instruction)
{
    const luge_type *type = luge_operand_type(translator, instruction, 0);
    const luge_object_plan *variants = luge_plan_of_variant(translator->plan, type, 0);
    LLVMValueRef value = luge_operand(translator, instruction, 0);
    if (type->variants.count == 1) {
        return LLVMConstAllOnes(translator->ir->flag);
    }
    for (uint32_t index = 0; type->variants.count == 2 && index < 2; index++) {
        if (type->variants.items[index].payload.count == 0) {
            return LLVMBuildICmp(translator->builder,
                                 index == instruction->index ? LLVMIntEQ : LLVMIntNE, value,
                                 luge_static_object(translator, &variants[index]), "");
        }
    }
    uint32_t wanted = luge_type_word(variants[instruction->index].type_index);
    return LLVMBuildICmp(translator->builder, LLVMIntEQ, luge_load_type_word(translator, value),
                         luge_ir_half(translator->ir, wanted), "");
}

static LLVMValueRef payload(luge_translator *translator, const luge_instruction *instruction)
{
    luge_build_check(translator, is_variant(translator, instruction), "luge_panic_variant", NULL,
                     0);
    const luge_object_plan *plan = luge_plan_of_variant(
        translator->plan, luge_operand_type(translator, instruction, 0), instruction->index);
    const luge_type *type = luge_result_type(translator, instruction);
    LLVMValueRef value = luge_operand(translator, instruction, 0);
    return luge_load(translator,
                     luge_field_place(translator, plan, value, instruction->member, type), type);
}

LLVMValueRef luge_translate_record(luge_translator *translator, const luge_instruction *instruction)
{
    const luge_heap_plan *plan = translator->plan;
    const luge_type *result = luge_result_type(translator, instruction);
    switch (instruction->opcode) {
    case LUGE_OP_NIL:
        return LLVMConstNull(translator->ir->reference);
    case LUGE_OP_SOME:
        return wrap(translator, instruction);
    case LUGE_OP_IS_NIL:
        return LLVMBuildIsNull(translator->builder, luge_operand(translator, instruction, 0), "");
    case LUGE_OP_UNWRAP:
        return unwrap(translator, instruction);
    case LUGE_OP_NEW:
        return build_struct(translator, result, instruction);
    case LUGE_OP_GET_FIELD:
        return luge_load(translator, struct_field(translator, instruction), result);
    case LUGE_OP_SET_FIELD: {
        luge_place field = struct_field(translator, instruction);
        luge_store(translator, field, luge_operand(translator, instruction, 1));
        return NULL;
    }
    case LUGE_OP_VARIANT:
        return build_value(translator, luge_plan_of_variant(plan, result, instruction->index),
                           instruction);
    case LUGE_OP_IS_VARIANT:
        return is_variant(translator, instruction);
    case LUGE_OP_PAYLOAD:
        return payload(translator, instruction);
    case LUGE_OP_CLOSURE:
        return build_value(translator, luge_plan_of_closure(plan, instruction->index), instruction);
    default:
        LUGE_UNREACHABLE("not an instruction on records");
    }
}
