/* The expansion of an allocation writes every word of the object, because LLVM has dropped the
 * stores that only the collector would have seen. Those that prove needless go again afterwards,
 * when the safepoints are explicit. */
#include "codegen/abstract.h"
#include "codegen/backend/fast_paths.h"
#include "codegen/backend/passes.h"
#include "runtime/abi.h"

/* Up to this size each word gets a store of its own, which can be dropped on its own. */
enum { WORD_BY_WORD_BYTES = 32 * LUGE_WORD_BYTES };

static void store_word(const luge_ir *ir, LLVMValueRef object, uint64_t offset_bytes,
                       LLVMValueRef value)
{
    LLVMBuildStore(ir->builder, value, luge_ir_offset(ir, object, offset_bytes));
}

static void initialise_fields(const luge_ir *ir, LLVMValueRef object, LLVMValueRef size_bytes,
                              LLVMValueRef length)
{
    uint64_t known_bytes =
        LLVMIsAConstantInt(size_bytes) != NULL ? LLVMConstIntGetZExtValue(size_bytes) : UINT64_MAX;
    if (known_bytes > LUGE_ARRAY_LENGTH_OFFSET) {
        store_word(ir, object, LUGE_ARRAY_LENGTH_OFFSET, length);
    }
    if (known_bytes > WORD_BY_WORD_BYTES) {
        LLVMValueRef rest_bytes =
            LLVMBuildSub(ir->builder, size_bytes, luge_ir_word(ir, LUGE_ARRAY_ELEMENTS_OFFSET), "");
        LLVMBuildMemSet(ir->builder, luge_ir_offset(ir, object, LUGE_ARRAY_ELEMENTS_OFFSET),
                        LLVMConstNull(ir->byte), rest_bytes, LUGE_WORD_BYTES);
        return;
    }
    for (uint64_t at = LUGE_ARRAY_ELEMENTS_OFFSET; at < known_bytes; at += LUGE_WORD_BYTES) {
        store_word(ir, object, at, luge_ir_word(ir, 0));
    }
}

static void expand(const luge_ir *ir, LLVMValueRef call)
{
    luge_ir_move_before(ir, call);
    LLVMValueRef size_bytes = LLVMGetOperand(call, LUGE_ALLOCATE_SIZE);
    LLVMValueRef object =
        LLVMBuildIntToPtr(ir->builder, luge_build_reserve(ir, size_bytes), ir->reference, "");
    store_word(ir, object, 0, LLVMGetOperand(call, LUGE_ALLOCATE_HEADER));
    initialise_fields(ir, object, size_bytes, LLVMGetOperand(call, LUGE_ALLOCATE_LENGTH));
    LLVMReplaceAllUsesWith(call, object);
    LLVMInstructionEraseFromParent(call);
}

void luge_expand_allocations(const luge_ir *ir)
{
    LLVMValueRef allocate = LLVMGetNamedFunction(ir->module, LUGE_ALLOCATE_SYMBOL);
    if (allocate == NULL) {
        return;
    }
    while (LLVMGetFirstUse(allocate) != NULL) {
        expand(ir, LLVMGetUser(LLVMGetFirstUse(allocate)));
    }
    LLVMDeleteFunction(allocate);
}
