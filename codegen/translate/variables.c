/* Which variable a reference belongs to, and how long it lives.
 *
 * LLVM keeps what a program computes, but not which objects it can reach meanwhile: it deletes a
 * struct and with it the last path to a field, drops a store of nil that only the collector would
 * see, and moves a comparison or a choice of references past a collection. A weak reference shows
 * all that, so in a program that has one these places get anchors. */
#include "codegen/labels.h"
#include "codegen/translate/translator.h"

static const luge_register_info *info_of(const luge_translator *translator, luge_register target)
{
    return &translator->body.source->registers.items[target];
}

static luge_label variable_of(const luge_translator *translator, luge_register target)
{
    return (luge_label){info_of(translator, target)->name,
                        translator->body.registers[target].assignment_count == 1};
}

static void count_assignments(const luge_body *body)
{
    for (uint32_t index = 0; index < body->source->parameter_count; index++) {
        body->registers[index].assignment_count++;
    }
    for (size_t number = 0; number < body->source->blocks.count; number++) {
        const luge_block *block = &body->source->blocks.items[number];
        for (size_t position = 0; position < block->instructions.count; position++) {
            luge_register target = block->instructions.items[position].result;
            if (target != LUGE_NO_REGISTER) {
                body->registers[target].assignment_count++;
            }
        }
    }
}

void luge_label_registers(const luge_translator *translator)
{
    const luge_body *body = &translator->body;
    count_assignments(body);
    for (luge_register index = 0; index < body->source->registers.count; index++) {
        if (!luge_type_is_reference(info_of(translator, index)->type)) {
            continue;
        }
        luge_label variable = variable_of(translator, index);
        luge_label_origin(translator->ir, body->registers[index].slot, variable);
        if (index < body->source->parameter_count) {
            luge_label_origin(translator->ir, LLVMGetParam(body->function, index), variable);
        }
    }
}

/* Whether the result may be the very reference that the operand is. */
static bool is_copy(const luge_instruction *instruction)
{
    return instruction->opcode == LUGE_OP_MOVE || instruction->opcode == LUGE_OP_SOME ||
           instruction->opcode == LUGE_OP_UNWRAP;
}

void luge_label_result(const luge_translator *translator, const luge_instruction *instruction,
                       LLVMValueRef value)
{
    if (LLVMTypeOf(value) != translator->ir->reference || LLVMIsConstant(value)) {
        return;
    }
    luge_label target = variable_of(translator, instruction->result);
    if (!is_copy(instruction)) {
        luge_label_origin(translator->ir, value, target);
        return;
    }
    luge_label source = variable_of(translator, instruction->operands[0]);
    bool keeps_name = source.name != NULL && source.is_fixed;
    /* No variable is assigned while an expression uses what it has wrapped or unwrapped. */
    bool is_passing = target.name == NULL && instruction->opcode != LUGE_OP_MOVE;
    if (!keeps_name && !is_passing) {
        luge_label_copy(translator->ir, value, target);
    }
}

void luge_label_carried(const luge_translator *translator, const luge_instruction *instruction,
                        luge_register source, LLVMValueRef value)
{
    if (LLVMTypeOf(value) == translator->ir->reference && instruction->opcode != LUGE_OP_MOVE &&
        info_of(translator, source)->name == NULL) {
        luge_label_copy(translator->ir, value, variable_of(translator, source));
    }
}

static bool may_reach_weak_target(const luge_type *type)
{
    while (type->kind == LUGE_TYPE_OPTIONAL) {
        type = type->element;
    }
    return luge_type_is_reference(type) && type->kind != LUGE_TYPE_STR;
}

static bool makes_mutable_object(const luge_instruction *instruction)
{
    return instruction->opcode == LUGE_OP_NEW || instruction->opcode == LUGE_OP_NEW_ARRAY ||
           instruction->opcode == LUGE_OP_NEW_BUFFER;
}

void luge_anchor_result(const luge_translator *translator, const luge_instruction *instruction,
                        LLVMValueRef value)
{
    if (!translator->uses_weak || LLVMIsConstant(value)) {
        return;
    }
    if (is_copy(instruction) || makes_mutable_object(instruction)) {
        if (may_reach_weak_target(luge_result_type(translator, instruction))) {
            luge_abstract_anchor(translator->ir, value);
        }
    } else if (LLVMIsAICmpInst(value) != NULL &&
               LLVMTypeOf(LLVMGetOperand(value, 0)) == translator->ir->reference &&
               may_reach_weak_target(luge_operand_type(translator, instruction, 0))) {
        luge_abstract_anchor(translator->ir, LLVMGetOperand(value, 0));
        luge_abstract_anchor(translator->ir, LLVMGetOperand(value, 1));
        luge_abstract_anchor(translator->ir, value);
    }
}
