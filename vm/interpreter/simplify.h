/* Rewrites a function so that fewer steps and slots can run it. */
#ifndef LUGE_VM_INTERPRETER_SIMPLIFY_H
#define LUGE_VM_INTERPRETER_SIMPLIFY_H

#include "vm/flow.h"

/* What is known of one register. */
typedef struct luge_register_facts {
    uint32_t read_count;
    uint32_t write_count; /* a parameter is written by the call */
    /* The instruction that makes its only value, if that is known before the program runs. Such a
     * register needs no slot. */
    const luge_instruction *constant;
} luge_register_facts;

/* No longer valid bytecode, but liveness holds for it. It differs from the original thus:
 *
 * - A register that never carries a value between blocks is split, one for each assignment.
 * - An optional that is not boxed has the type of its element. Wrapping it is a `move`.
 * - A copy of a register that never changes is replaced by that register. If the copy was made by
 *   `unwrap`, that stays without a result, unless a branch has just ruled nil out.
 * - Blocks that cannot be reached hold only `unreachable`. */
typedef struct luge_simple_function {
    luge_function function;
    luge_register_facts *facts; /* by register */
    luge_blocks order;          /* as luge_block_order gives it */
    bool *is_reached;           /* by block */
} luge_simple_function;

/* Simplifies a valid function, into `arena`. */
luge_simple_function luge_simplify(luge_arena *arena, const luge_function *original);

#endif
