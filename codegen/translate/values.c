#include "codegen/translate/translator.h"

LLVMTypeRef luge_value_type(const luge_translator *translator, const luge_type *type)
{
    const luge_ir *ir = translator->ir;
    switch (type->kind) {
    case LUGE_TYPE_VOID:
        return ir->nothing;
    case LUGE_TYPE_INT:
        return ir->word;
    case LUGE_TYPE_BYTE:
        return ir->byte;
    case LUGE_TYPE_FLOAT:
        return ir->real;
    case LUGE_TYPE_BOOL:
        return ir->flag;
    default:
        return ir->reference;
    }
}

const luge_type *luge_operand_type(const luge_translator *translator,
                                   const luge_instruction *instruction, uint32_t index)
{
    return translator->body.source->registers.items[instruction->operands[index]].type;
}

const luge_type *luge_result_type(const luge_translator *translator,
                                  const luge_instruction *instruction)
{
    if (instruction->result == LUGE_NO_REGISTER) {
        return luge_basic_type(translator->module, LUGE_TYPE_VOID);
    }
    return translator->body.source->registers.items[instruction->result].type;
}

LLVMValueRef luge_operand(const luge_translator *translator, const luge_instruction *instruction,
                          uint32_t index)
{
    const luge_register_state *state = &translator->body.registers[instruction->operands[index]];
    if (state->assigned_in == translator->body.block) {
        return state->latest;
    }
    LLVMValueRef value =
        LLVMBuildLoad2(translator->builder, LLVMGetAllocatedType(state->slot), state->slot, "");
    luge_label_carried(translator, instruction, instruction->operands[index], value);
    return value;
}

void luge_assign(const luge_translator *translator, luge_register target, LLVMValueRef value)
{
    luge_register_state *state = &translator->body.registers[target];
    LLVMBuildStore(translator->builder, value, state->slot);
    state->latest = value;
    state->assigned_in = translator->body.block;
}

LLVMValueRef *luge_operands(const luge_translator *translator, const luge_instruction *instruction)
{
    LLVMValueRef *values =
        LUGE_NEW_MANY(translator->ir->arena, LLVMValueRef, instruction->operand_count);
    for (uint32_t index = 0; index < instruction->operand_count; index++) {
        values[index] = luge_operand(translator, instruction, index);
    }
    return values;
}

LLVMValueRef luge_call_runtime(const luge_translator *translator, const char *name,
                               LLVMTypeRef result, LLVMValueRef *arguments, unsigned count)
{
    LLVMValueRef call = luge_ir_call_named(translator->ir, name, result, arguments, count);
    /* Two calls merged into one would have no line to show in a backtrace. */
    luge_ir_mark(translator->ir, call, "nomerge");
    return call;
}

LLVMValueRef luge_call_leaf(const luge_translator *translator, const char *name, LLVMTypeRef result,
                            LLVMValueRef *arguments, unsigned count)
{
    LLVMValueRef call = luge_call_runtime(translator, name, result, arguments, count);
    luge_abstract_mark_leaf(translator->ir, LLVMGetCalledValue(call));
    return call;
}

void luge_build_panic(const luge_translator *translator, const char *panic, LLVMValueRef *arguments,
                      unsigned count)
{
    const luge_ir *ir = translator->ir;
    LLVMValueRef call = luge_call_leaf(translator, panic, ir->nothing, arguments, count);
    luge_ir_mark(ir, LLVMGetCalledValue(call), "cold");
    luge_ir_mark(ir, LLVMGetCalledValue(call), "noreturn");
    LLVMBuildUnreachable(ir->builder);
}

void luge_build_check(const luge_translator *translator, LLVMValueRef condition, const char *panic,
                      LLVMValueRef *arguments, unsigned count)
{
    const luge_ir *ir = translator->ir;
    if (condition == LLVMConstAllOnes(ir->flag)) {
        return;
    }
    LLVMBasicBlockRef passed = luge_ir_block(ir, "");
    LLVMBasicBlockRef failed = luge_ir_block(ir, "");
    luge_ir_branch_likely(ir, condition, passed, failed);
    LLVMPositionBuilderAtEnd(ir->builder, failed);
    luge_build_panic(translator, panic, arguments, count);
    LLVMPositionBuilderAtEnd(ir->builder, passed);
}
