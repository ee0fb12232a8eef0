/* Calls to Luge functions, closures and built-ins, and returns.
 *
 * In optimised code an optional scalar is returned as a pair of value and flag. The callee
 * unboxes and the caller boxes again, and LLVM deletes each box that goes no further. */
#include "codegen/translate/translator.h"

enum { PAIR_VALUE, PAIR_PRESENT };

static bool is_returned_as_pair(const luge_translator *translator, const luge_type *type)
{
    return translator->optimise && type->kind == LUGE_TYPE_OPTIONAL &&
           !luge_type_is_reference(type->element);
}

LLVMTypeRef luge_returned_type(const luge_translator *translator, const luge_type *type)
{
    if (!is_returned_as_pair(translator, type)) {
        return luge_value_type(translator, type);
    }
    LLVMTypeRef parts[] = {luge_value_type(translator, type->element), translator->ir->flag};
    return LLVMStructTypeInContext(translator->ir->context, parts, 2, false);
}

static void return_pair(luge_translator *translator, const luge_type *type, LLVMValueRef box)
{
    const luge_ir *ir = translator->ir;
    LLVMBasicBlockRef if_nil = luge_ir_block(ir, "nil");
    LLVMBasicBlockRef if_some = luge_ir_block(ir, "some");
    LLVMBuildCondBr(ir->builder, LLVMBuildIsNull(ir->builder, box, ""), if_nil, if_some);

    LLVMPositionBuilderAtEnd(ir->builder, if_some);
    LLVMValueRef parts[] = {luge_unbox(translator, type, box), LLVMConstAllOnes(ir->flag)};
    LLVMBuildAggregateRet(ir->builder, parts, 2);
    LLVMPositionBuilderAtEnd(ir->builder, if_nil);
    LLVMBuildRet(ir->builder, LLVMConstNull(luge_returned_type(translator, type)));
}

void luge_translate_return(luge_translator *translator, const luge_instruction *instruction)
{
    const luge_type *type = translator->body.source->result;
    if (instruction->operand_count == 0) {
        LLVMBuildRetVoid(translator->builder);
    } else if (is_returned_as_pair(translator, type)) {
        return_pair(translator, type, luge_operand(translator, instruction, 0));
    } else {
        LLVMBuildRet(translator->builder, luge_operand(translator, instruction, 0));
    }
}

/* The value that a call returned, as a register holds it. */
static LLVMValueRef receive(luge_translator *translator, const luge_type *type, LLVMValueRef call)
{
    if (!is_returned_as_pair(translator, type)) {
        return call;
    }
    const luge_ir *ir = translator->ir;
    LLVMBasicBlockRef join = luge_ir_block(ir, "");
    LLVMBasicBlockRef if_some = luge_ir_block(ir, "some");
    luge_ir_path nil = {LLVMConstNull(ir->reference), LLVMGetInsertBlock(ir->builder)};
    LLVMValueRef value = LLVMBuildExtractValue(ir->builder, call, PAIR_VALUE, "");
    LLVMBuildCondBr(ir->builder, LLVMBuildExtractValue(ir->builder, call, PAIR_PRESENT, ""),
                    if_some, join);

    LLVMPositionBuilderAtEnd(ir->builder, if_some);
    return luge_ir_join(ir, join, nil, luge_ir_leave(ir, luge_box(translator, type, value), join));
}

LLVMValueRef luge_translate_call(luge_translator *translator, const luge_instruction *instruction)
{
    const luge_function *source = translator->module->functions.items[instruction->index];
    bool is_recursive = source == translator->body.source;
    LLVMValueRef callee =
        is_recursive ? translator->body.self : translator->functions[instruction->index];
    LLVMValueRef call = luge_ir_call(translator->ir, callee, luge_operands(translator, instruction),
                                     instruction->operand_count);
    luge_ir_mark(translator->ir, call, "nomerge");
    return receive(translator, source->result, call);
}

/* The table is constant, so where LLVM knows the closure it makes the call a direct one. */
static LLVMValueRef load_thunk(luge_translator *translator, LLVMValueRef closure)
{
    const luge_ir *ir = translator->ir;
    LLVMValueRef index = LLVMBuildLShr(ir->builder, luge_load_type_word(translator, closure),
                                       luge_ir_half(ir, LUGE_HEADER_TYPE_SHIFT), "");
    index = LLVMBuildZExt(ir->builder, index, ir->word, "");
    LLVMValueRef entry =
        LLVMBuildInBoundsGEP2(ir->builder, ir->pointer, translator->thunks, &index, 1, "");
    return LLVMBuildLoad2(ir->builder, ir->pointer, entry, "");
}

LLVMValueRef luge_call_closure(luge_translator *translator, LLVMTypeRef returned,
                               LLVMValueRef *arguments, unsigned count)
{
    const luge_ir *ir = translator->ir;
    LLVMTypeRef type =
        LLVMFunctionType(returned, luge_ir_types_of(ir, arguments, count), count, false);
    LLVMValueRef thunk = load_thunk(translator, arguments[0]);
    LLVMValueRef call = LLVMBuildCall2(ir->builder, type, thunk, arguments, count, "");
    LLVMSetInstructionCallConv(call, LLVMFastCallConv);
    luge_ir_mark(ir, call, "nomerge");
    return call;
}

LLVMValueRef luge_translate_closure_call(luge_translator *translator,
                                         const luge_instruction *instruction)
{
    const luge_type *result = luge_operand_type(translator, instruction, 0)->result;
    LLVMValueRef call =
        luge_call_closure(translator, luge_returned_type(translator, result),
                          luge_operands(translator, instruction), instruction->operand_count);
    return receive(translator, result, call);
}

/* The built-ins whose results are exact. The others are left to the C library, because LLVM would
 * rewrite them in ways that can change the last digit. */
static const char *const intrinsics[LUGE_BUILTIN_COUNT] = {
    [LUGE_BUILTIN_FABS] = "llvm.fabs.f64",
    [LUGE_BUILTIN_SQRT] = "llvm.sqrt.f64",
    [LUGE_BUILTIN_FLOOR] = "llvm.floor.f64",
    [LUGE_BUILTIN_CEIL] = "llvm.ceil.f64",
};

static LLVMValueRef call_builtin(const luge_translator *translator, const luge_builtin_info *info,
                                 LLVMTypeRef result, LLVMValueRef *arguments)
{
    const luge_ir *ir = translator->ir;
    const char *name = luge_arena_format(ir->arena, "luge_builtin_%s", info->name);
    unsigned count = info->parameter_count;
    if (info->effect == LUGE_EFFECT_COLLECTS) {
        return luge_call_runtime(translator, name, result, arguments, count);
    }
    LLVMValueRef call = luge_call_leaf(translator, name, result, arguments, count);
    if (info->effect == LUGE_EFFECT_PURE) {
        LLVMValueRef callee = LLVMGetCalledValue(call);
        bool reads = LLVMTypeOf(arguments[0]) == ir->reference;
        luge_ir_set_attribute(ir, callee, LUGE_WHOLE_FUNCTION, "memory",
                              reads ? LUGE_MEMORY_READS_ARGUMENTS : LUGE_MEMORY_NONE);
        luge_ir_mark(ir, callee, "willreturn");
    }
    return call;
}

LLVMValueRef luge_translate_builtin(luge_translator *translator,
                                    const luge_instruction *instruction)
{
    const luge_ir *ir = translator->ir;
    const luge_builtin_info *info = &luge_builtins[instruction->index];
    LLVMValueRef *arguments = luge_operands(translator, instruction);
    if (intrinsics[instruction->index] != NULL) {
        return luge_ir_call_named(ir, intrinsics[instruction->index], ir->real, arguments, 1);
    }
    for (uint32_t index = 0; index < info->parameter_count; index++) {
        if (info->parameters[index] == LUGE_PASS_BOOL) {
            arguments[index] = LLVMBuildZExt(ir->builder, arguments[index], ir->word, "");
        }
    }
    if (info->result == LUGE_PASS_BOOL) {
        return LLVMBuildIsNotNull(ir->builder, call_builtin(translator, info, ir->word, arguments),
                                  "");
    }
    LLVMTypeRef result = luge_value_type(translator, luge_result_type(translator, instruction));
    LLVMValueRef call = call_builtin(translator, info, result, arguments);
    if (info->result == LUGE_PASS_NEVER) {
        luge_ir_mark(ir, call, "noreturn");
        luge_ir_mark(ir, call, "cold");
    }
    return call;
}
