#include "frontend/lower/fold.h"

#include <math.h>

static bool give(luge_constant *result, uint64_t bits)
{
    result->integer = (int64_t)bits;
    return true;
}

/* The operands are unsigned, so that they wrap. */
static bool fold_int(luge_opcode opcode, uint64_t a, uint64_t b, luge_constant *result)
{
    switch (opcode) {
    case LUGE_OP_ADD:
        return give(result, a + b);
    case LUGE_OP_SUBTRACT:
        return give(result, a - b);
    case LUGE_OP_MULTIPLY:
        return give(result, a * b);
    case LUGE_OP_DIVIDE:
        return (int64_t)b > 0 && give(result, (uint64_t)((int64_t)a / (int64_t)b));
    case LUGE_OP_REMAINDER:
        return (int64_t)b > 0 && give(result, (uint64_t)((int64_t)a % (int64_t)b));
    case LUGE_OP_NEGATE:
        return give(result, -a);
    case LUGE_OP_AND:
        return give(result, a & b);
    case LUGE_OP_OR:
        return give(result, a | b);
    case LUGE_OP_XOR:
        return give(result, a ^ b);
    case LUGE_OP_NOT:
        return give(result, ~a);
    case LUGE_OP_SHIFT_LEFT:
        return give(result, a << (b % 64));
    case LUGE_OP_SHIFT_RIGHT:
        return give(result, (uint64_t)((int64_t)a >> (b % 64)));
    case LUGE_OP_SHIFT_UNSIGNED:
        return give(result, a >> (b % 64));
    default:
        return false;
    }
}

/* NaN stands for an opcode that is not arithmetic. */
static double fold_float(luge_opcode opcode, double a, double b)
{
    switch (opcode) {
    case LUGE_OP_ADD:
        return a + b;
    case LUGE_OP_SUBTRACT:
        return a - b;
    case LUGE_OP_MULTIPLY:
        return a * b;
    case LUGE_OP_DIVIDE:
        return a / b;
    case LUGE_OP_NEGATE:
        return -a;
    default:
        return NAN;
    }
}

bool luge_fold(luge_opcode opcode, luge_type_kind kind, luge_constant a, luge_constant b,
               luge_constant *result)
{
    if (kind == LUGE_TYPE_FLOAT) {
        result->real = fold_float(opcode, a.real, b.real);
        return isfinite(result->real);
    }
    return kind == LUGE_TYPE_INT &&
           fold_int(opcode, (uint64_t)a.integer, (uint64_t)b.integer, result);
}
