/* Operations on scalars. Nothing here is ever poison: integers wrap, shift counts are masked,
 * conversions saturate, and floats carry no fast-math flag. */
#include "codegen/translate/translator.h"

enum { SHIFT_COUNT_MASK = 63 };

static bool is_real(LLVMValueRef value)
{
    return LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMDoubleTypeKind;
}

static LLVMValueRef convert(const luge_ir *ir, LLVMValueRef value, LLVMTypeRef to)
{
    LLVMTypeRef from = LLVMTypeOf(value);
    if (from == to) {
        return value;
    }
    if (from == ir->real) {
        const char *name = to == ir->word ? "llvm.fptosi.sat.i64.f64" : "llvm.fptoui.sat.i8.f64";
        return luge_ir_call_named(ir, name, to, &value, 1);
    }
    if (to == ir->real) {
        return LLVMBuildCast(ir->builder, from == ir->word ? LLVMSIToFP : LLVMUIToFP, value, to,
                             "");
    }
    return LLVMBuildIntCast2(ir->builder, value, to, false, "");
}

/* The least int over -1 would trap, so -1 is replaced by 1 and the quotient is negated. */
static LLVMValueRef divide_ints(const luge_ir *ir, bool remainder, LLVMValueRef dividend,
                                LLVMValueRef divisor)
{
    LLVMBuilderRef builder = ir->builder;
    LLVMValueRef negates =
        LLVMBuildICmp(builder, LLVMIntEQ, divisor, LLVMConstAllOnes(ir->word), "");
    LLVMValueRef safe = LLVMBuildSelect(builder, negates, luge_ir_word(ir, 1), divisor, "");
    if (remainder) {
        return LLVMBuildSRem(builder, dividend, safe, "");
    }
    LLVMValueRef quotient = LLVMBuildSDiv(builder, dividend, safe, "");
    return LLVMBuildSelect(builder, negates, LLVMBuildNeg(builder, dividend, ""), quotient, "");
}

static LLVMValueRef divide(const luge_translator *translator, bool remainder, LLVMValueRef dividend,
                           LLVMValueRef divisor)
{
    LLVMBuilderRef builder = translator->builder;
    if (is_real(dividend)) {
        return LLVMBuildFDiv(builder, dividend, divisor, "");
    }
    luge_build_check(translator, LLVMBuildIsNotNull(builder, divisor, ""), "luge_panic_division",
                     NULL, 0);
    if (LLVMTypeOf(dividend) == translator->ir->byte) {
        return LLVMBuildBinOp(builder, remainder ? LLVMURem : LLVMUDiv, dividend, divisor, "");
    }
    return divide_ints(translator->ir, remainder, dividend, divisor);
}

static LLVMValueRef combine(const luge_ir *ir, LLVMOpcode on_integers, LLVMOpcode on_reals,
                            const LLVMValueRef *values)
{
    LLVMOpcode opcode = is_real(values[0]) ? on_reals : on_integers;
    return LLVMBuildBinOp(ir->builder, opcode, values[0], values[1], "");
}

static LLVMValueRef shift(const luge_ir *ir, LLVMOpcode opcode, const LLVMValueRef *values)
{
    LLVMValueRef count =
        LLVMBuildAnd(ir->builder, values[1], luge_ir_word(ir, SHIFT_COUNT_MASK), "");
    return LLVMBuildBinOp(ir->builder, opcode, values[0], count, "");
}

static LLVMValueRef compare(const luge_ir *ir, LLVMIntPredicate on_ints, LLVMIntPredicate on_others,
                            LLVMRealPredicate on_reals, const LLVMValueRef *values)
{
    if (is_real(values[0])) {
        return LLVMBuildFCmp(ir->builder, on_reals, values[0], values[1], "");
    }
    LLVMIntPredicate predicate = LLVMTypeOf(values[0]) == ir->word ? on_ints : on_others;
    return LLVMBuildICmp(ir->builder, predicate, values[0], values[1], "");
}

LLVMValueRef luge_translate_arithmetic(luge_translator *translator,
                                       const luge_instruction *instruction)
{
    const luge_ir *ir = translator->ir;
    LLVMValueRef *values = luge_operands(translator, instruction);
    switch (instruction->opcode) {
    case LUGE_OP_CONVERT:
        return convert(ir, values[0],
                       luge_value_type(translator, luge_result_type(translator, instruction)));
    case LUGE_OP_ADD:
        return combine(ir, LLVMAdd, LLVMFAdd, values);
    case LUGE_OP_SUBTRACT:
        return combine(ir, LLVMSub, LLVMFSub, values);
    case LUGE_OP_MULTIPLY:
        return combine(ir, LLVMMul, LLVMFMul, values);
    case LUGE_OP_DIVIDE:
        return divide(translator, false, values[0], values[1]);
    case LUGE_OP_REMAINDER:
        return divide(translator, true, values[0], values[1]);
    case LUGE_OP_NEGATE:
        return is_real(values[0]) ? LLVMBuildFNeg(ir->builder, values[0], "")
                                  : LLVMBuildNeg(ir->builder, values[0], "");
    case LUGE_OP_AND:
        return LLVMBuildAnd(ir->builder, values[0], values[1], "");
    case LUGE_OP_OR:
        return LLVMBuildOr(ir->builder, values[0], values[1], "");
    case LUGE_OP_XOR:
        return LLVMBuildXor(ir->builder, values[0], values[1], "");
    case LUGE_OP_NOT:
        return LLVMBuildNot(ir->builder, values[0], "");
    case LUGE_OP_SHIFT_LEFT:
        return shift(ir, LLVMShl, values);
    case LUGE_OP_SHIFT_RIGHT:
        return shift(ir, LLVMAShr, values);
    case LUGE_OP_SHIFT_UNSIGNED:
        return shift(ir, LLVMLShr, values);
    case LUGE_OP_EQUAL:
        return compare(ir, LLVMIntEQ, LLVMIntEQ, LLVMRealOEQ, values);
    case LUGE_OP_NOT_EQUAL:
        return compare(ir, LLVMIntNE, LLVMIntNE, LLVMRealUNE, values);
    case LUGE_OP_LESS:
    case LUGE_OP_BEFORE:
        /* References are compared as they are: an integer made from one would go stale. LLVM
         * deletes no object that is ordered, and the collector keeps the order. */
        return compare(ir, LLVMIntSLT, LLVMIntULT, LLVMRealOLT, values);
    case LUGE_OP_LESS_EQUAL:
        return compare(ir, LLVMIntSLE, LLVMIntULE, LLVMRealOLE, values);
    default:
        LUGE_UNREACHABLE("not an arithmetic instruction");
    }
}
