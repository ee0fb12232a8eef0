#include "codegen/abstract.h"

#include "runtime/abi.h"

#define LEAF_OPTION "gc-leaf-function"

/* How LLVM encodes allockind("alloc,zeroed"). */
enum { ALLOCATES_ZEROED = 1 | 16 };

void luge_abstract_manage(LLVMValueRef function)
{
    LLVMSetGC(function, "statepoint-example");
}

bool luge_abstract_is_managed(LLVMValueRef value)
{
    return LLVMIsAFunction(value) != NULL && !LLVMIsDeclaration(value) && LLVMGetGC(value) != NULL;
}

void luge_abstract_mark_leaf(const luge_ir *ir, LLVMValueRef target)
{
    luge_ir_set_option(ir, target, LEAF_OPTION, "");
}

void luge_abstract_unmark_leaf(LLVMValueRef function)
{
    LLVMRemoveStringAttributeAtIndex(function, LUGE_WHOLE_FUNCTION, LEAF_OPTION,
                                     sizeof LEAF_OPTION - 1);
}

bool luge_abstract_is_leaf(LLVMValueRef target)
{
    return luge_ir_has_option(target, LEAF_OPTION);
}

bool luge_abstract_may_collect(LLVMValueRef instruction)
{
    if (LLVMIsACallInst(instruction) == NULL || luge_abstract_is_leaf(instruction)) {
        return false;
    }
    LLVMValueRef callee = LLVMIsAFunction(LLVMGetCalledValue(instruction));
    return callee == NULL || (LLVMGetIntrinsicID(callee) == 0 && !luge_abstract_is_leaf(callee));
}

/* There is no `allocsize`. Knowing how much it can read, LLVM would load one variant's reference
 * ahead of the test that the object is that variant, and another's int would become a root. */
static LLVMValueRef declare_allocate(const luge_ir *ir)
{
    LLVMTypeRef parameters[LUGE_ALLOCATE_ARGUMENTS] = {ir->word, ir->word, ir->word};
    LLVMValueRef function = luge_ir_declare(ir, LUGE_ALLOCATE_SYMBOL, ir->reference, parameters,
                                            LUGE_ALLOCATE_ARGUMENTS);
    luge_ir_set_attribute(ir, function, LUGE_WHOLE_FUNCTION, "allockind", ALLOCATES_ZEROED);
    luge_ir_set_attribute(ir, function, LUGE_WHOLE_FUNCTION, "memory", LUGE_MEMORY_CHANGES_RUNTIME);
    luge_ir_set_option(ir, function, "alloc-family", "luge");
    luge_ir_mark(ir, function, "willreturn");
    luge_ir_mark(ir, function, "nomerge");
    luge_ir_set_attribute(ir, function, LLVMAttributeReturnIndex, "noalias", 0);
    luge_ir_set_attribute(ir, function, LLVMAttributeReturnIndex, "nonnull", 0);
    luge_ir_set_attribute(ir, function, LLVMAttributeReturnIndex, "align", LUGE_WORD_BYTES);
    return function;
}

LLVMValueRef luge_abstract_allocate(const luge_ir *ir, uint64_t header, LLVMValueRef size_bytes,
                                    LLVMValueRef length)
{
    LLVMValueRef function = LLVMGetNamedFunction(ir->module, LUGE_ALLOCATE_SYMBOL);
    if (function == NULL) {
        function = declare_allocate(ir);
    }
    LLVMValueRef arguments[] = {luge_ir_word(ir, header), size_bytes, length};
    return luge_ir_call(ir, function, arguments, LUGE_ALLOCATE_ARGUMENTS);
}

void luge_abstract_anchor(const luge_ir *ir, LLVMValueRef value)
{
    LLVMValueRef function = LLVMGetNamedFunction(ir->module, LUGE_ANCHOR_SYMBOL);
    if (function == NULL) {
        function = LLVMAddFunction(ir->module, LUGE_ANCHOR_SYMBOL,
                                   LLVMFunctionType(ir->nothing, NULL, 0, true));
        luge_ir_set_attribute(ir, function, LUGE_WHOLE_FUNCTION, "memory",
                              LUGE_MEMORY_CHANGES_RUNTIME);
        luge_ir_mark(ir, function, "nounwind");
        luge_ir_mark(ir, function, "willreturn");
        luge_ir_mark(ir, function, "nomerge");
        luge_abstract_mark_leaf(ir, function);
    }
    luge_ir_call(ir, function, &value, 1);
}
