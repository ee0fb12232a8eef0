/* Calls to C.
 *
 * Without threads nothing can collect during the call, so it is a leaf and a [byte] is passed in
 * place. With threads the call goes through luge_foreign_call, which parks the thread: the
 * arguments travel in a block of words on the stack, and arrays are copied out and back. */
#include "codegen/translate/translator.h"

/* A leading byte 1 is dropped from the symbol, and keeps the name apart from ours in the IR. */
static const char *symbol_of(const luge_ir *ir, const luge_extern *declaration)
{
    return luge_arena_format(ir->arena, "\1%s", declaration->name);
}

/* A symbol may be declared with several signatures, so only the calls have one. */
static LLVMValueRef c_function(const luge_ir *ir, const luge_extern *declaration)
{
    return luge_ir_declare(ir, symbol_of(ir, declaration), ir->nothing, NULL, 0);
}

void luge_declare_externs(luge_translator *translator)
{
    const luge_ir *ir = translator->ir;
    size_t count = translator->module->externs.count;
    if (count == 0) {
        return;
    }
    LLVMValueRef *functions = LUGE_NEW_MANY(ir->arena, LLVMValueRef, count);
    for (size_t index = 0; index < count; index++) {
        functions[index] = c_function(ir, &translator->module->externs.items[index]);
    }
    LLVMValueRef table = LLVMConstArray2(ir->pointer, functions, count);
    LLVMSetLinkage(luge_ir_constant(ir, "luge.externs", table, 0), LLVMExternalLinkage);
}

static LLVMTypeRef c_result_type(const luge_ir *ir, luge_c_type type)
{
    switch (type) {
    case LUGE_C_VOID:
        return ir->nothing;
    case LUGE_C_BYTE:
    case LUGE_C_BOOL:
        return ir->byte;
    case LUGE_C_FLOAT:
        return ir->real;
    case LUGE_C_I32:
    case LUGE_C_U32:
        return ir->half;
    case LUGE_C_F32:
        return LLVMFloatTypeInContext(ir->context);
    default:
        return ir->word;
    }
}

static bool is_copied(const luge_translator *translator, luge_c_type type)
{
    return type == LUGE_C_STR || (type == LUGE_C_BYTES && translator->uses_threads);
}

static LLVMValueRef to_c(const luge_translator *translator, luge_c_type type, LLVMValueRef value)
{
    const luge_ir *ir = translator->ir;
    if (is_copied(translator, type)) {
        return luge_call_leaf(translator, "luge_foreign_copy_in", ir->pointer, &value, 1);
    }
    switch (type) {
    case LUGE_C_BYTES:
        return luge_ir_offset(ir, value, LUGE_ARRAY_ELEMENTS_OFFSET);
    case LUGE_C_BYTE:
    case LUGE_C_BOOL:
    case LUGE_C_I32:
    case LUGE_C_U32:
        return LLVMBuildIntCast2(ir->builder, value, ir->half, false, "");
    case LUGE_C_F32:
        return LLVMBuildFPTrunc(ir->builder, value, c_result_type(ir, type), "");
    default:
        return value;
    }
}

static LLVMValueRef from_c(const luge_ir *ir, luge_c_type type, LLVMValueRef value)
{
    switch (type) {
    case LUGE_C_BOOL:
        return LLVMBuildIsNotNull(ir->builder, value, "");
    case LUGE_C_I32:
    case LUGE_C_U32:
        return LLVMBuildIntCast2(ir->builder, value, ir->word, type == LUGE_C_I32, "");
    case LUGE_C_F32:
        return LLVMBuildFPExt(ir->builder, value, ir->real, "");
    default:
        return value;
    }
}

/* The call is variadic, with every argument fixed. That suits both kinds of C function. */
static LLVMValueRef call_directly(const luge_ir *ir, const luge_extern *declaration,
                                  LLVMValueRef *arguments)
{
    unsigned count = (unsigned)declaration->parameters.count;
    LLVMTypeRef type = LLVMFunctionType(c_result_type(ir, declaration->result),
                                        luge_ir_types_of(ir, arguments, count), count, true);
    LLVMValueRef call =
        LLVMBuildCall2(ir->builder, type, c_function(ir, declaration), arguments, count, "");
    luge_ir_mark(ir, call, "nobuiltin");
    luge_abstract_mark_leaf(ir, call);
    return call;
}

/* A C function that makes the call from a block of arguments, and leaves the result in its first
 * word. `samples` give the arguments' types. */
static LLVMValueRef define_trampoline(const luge_ir *ir, const luge_extern *declaration,
                                      const LLVMValueRef *samples)
{
    LLVMBasicBlockRef resume = LLVMGetInsertBlock(ir->builder);
    LLVMMetadataRef line = LLVMGetCurrentDebugLocation2(ir->builder);
    LLVMTypeRef parameter = ir->pointer;
    LLVMValueRef trampoline =
        LLVMAddFunction(ir->module, luge_arena_format(ir->arena, "extern.%s", declaration->name),
                        LLVMFunctionType(ir->nothing, &parameter, 1, false));
    LLVMSetLinkage(trampoline, LLVMInternalLinkage);
    luge_ir_begin(ir, trampoline);

    LLVMValueRef block = LLVMGetParam(trampoline, 0);
    LLVMValueRef *arguments = LUGE_NEW_MANY(ir->arena, LLVMValueRef, declaration->parameters.count);
    for (size_t index = 0; index < declaration->parameters.count; index++) {
        arguments[index] = LLVMBuildLoad2(ir->builder, LLVMTypeOf(samples[index]),
                                          luge_ir_offset(ir, block, index * LUGE_WORD_BYTES), "");
    }
    LLVMValueRef result = call_directly(ir, declaration, arguments);
    if (declaration->result != LUGE_C_VOID) {
        LLVMBuildStore(ir->builder, result, block);
    }
    LLVMBuildRetVoid(ir->builder);

    LLVMPositionBuilderAtEnd(ir->builder, resume);
    LLVMSetCurrentDebugLocation2(ir->builder, line);
    return trampoline;
}

/* An alloca outside the entry block would make the frame's size vary. */
static LLVMValueRef reserve_words(const luge_translator *translator, size_t count)
{
    const luge_ir *ir = translator->ir;
    LLVMBuilderRef builder = LLVMCreateBuilderInContext(ir->context);
    LLVMBasicBlockRef entry = LLVMGetEntryBasicBlock(translator->body.function);
    LLVMPositionBuilderBefore(builder, LLVMGetFirstInstruction(entry));
    LLVMValueRef words = LLVMBuildAlloca(builder, LLVMArrayType2(ir->word, count), "");
    LLVMDisposeBuilder(builder);
    return words;
}

static LLVMValueRef call_parked(const luge_translator *translator, const luge_extern *declaration,
                                const LLVMValueRef *arguments)
{
    const luge_ir *ir = translator->ir;
    LLVMValueRef block = reserve_words(translator, declaration->parameters.count + 1);
    for (size_t index = 0; index < declaration->parameters.count; index++) {
        LLVMBuildStore(ir->builder, arguments[index],
                       luge_ir_offset(ir, block, index * LUGE_WORD_BYTES));
    }
    LLVMValueRef request[] = {define_trampoline(ir, declaration, arguments), block};
    LLVMValueRef call = luge_call_runtime(translator, "luge_foreign_call", ir->nothing, request, 2);
    if (declaration->result == LUGE_C_VOID) {
        return call;
    }
    return LLVMBuildLoad2(ir->builder, c_result_type(ir, declaration->result), block, "");
}

LLVMValueRef luge_translate_extern(luge_translator *translator, const luge_instruction *instruction)
{
    const luge_ir *ir = translator->ir;
    const luge_extern *declaration = &translator->module->externs.items[instruction->index];
    const luge_c_type *types = declaration->parameters.items;
    LLVMValueRef *values = luge_operands(translator, instruction);
    LLVMValueRef *arguments = LUGE_NEW_MANY(ir->arena, LLVMValueRef, instruction->operand_count);
    for (uint32_t index = 0; index < instruction->operand_count; index++) {
        arguments[index] = to_c(translator, types[index], values[index]);
    }
    LLVMValueRef result = translator->uses_threads ? call_parked(translator, declaration, arguments)
                                                   : call_directly(ir, declaration, arguments);
    for (uint32_t index = 0; index < instruction->operand_count; index++) {
        if (is_copied(translator, types[index])) {
            bool is_mutable = types[index] == LUGE_C_BYTES;
            LLVMValueRef release[] = {is_mutable ? values[index] : LLVMConstNull(ir->reference),
                                      arguments[index]};
            luge_call_leaf(translator, "luge_foreign_copy_out", ir->nothing, release, 2);
        }
    }
    return from_c(ir, declaration->result, result);
}
