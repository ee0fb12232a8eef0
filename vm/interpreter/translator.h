/* What the parts of the translation share. */
#ifndef LUGE_VM_INTERPRETER_TRANSLATOR_H
#define LUGE_VM_INTERPRETER_TRANSLATOR_H

#include "vm/interpreter/foreign.h"
#include "vm/interpreter/slots.h"
#include "vm/interpreter/statics.h"

/* A step that refers to a block or a function, whose place may not be known yet. */
typedef struct luge_link {
    size_t step;
    uint32_t target;
} luge_link;

typedef LUGE_ARRAY(luge_link) luge_links;

typedef struct luge_translator {
    const luge_module *module;
    const luge_heap_plan *plan;
    luge_statics statics;
    luge_foreign **externs;
    luge_image *image;
    luge_links calls;

    /* The function that is being translated. */
    luge_arena scratch;
    const luge_function *original;
    luge_simple_function simple;
    luge_frame_plan frame;
    luge_links jumps;
    uint32_t next_block; /* the one whose steps follow those of the current block */

    /* The instruction that is being translated, and the site of its steps. */
    const luge_instruction *instruction;
    uint32_t line;
    const luge_frame_map *map;
} luge_translator;

/* An operand: a constant, or what a slot holds. */
typedef struct luge_operand {
    bool is_constant;
    luge_value constant;
    luge_slot slot;
} luge_operand;

/* ---- Making steps (emit.c) ---- */

/* Appends a step. */
void luge_emit_step(luge_translator *translator, luge_step_kind kind, luge_step step);

/* Appends a step that gives the instruction's result, or that drops its own if there is none. */
void luge_emit_result(luge_translator *translator, luge_step_kind kind, luge_step step);

/* Notes in `links` that the next step refers to `target`. */
void luge_link_next_step(luge_translator *translator, luge_links *links, uint32_t target);

/* The type of the instruction's operand at `index`, and of its result. */
const luge_type *luge_operand_type(const luge_translator *translator, uint32_t index);
const luge_type *luge_result_type(const luge_translator *translator);

/* The instruction's operand at `index`. */
luge_operand luge_operand_at(const luge_translator *translator, uint32_t index);

/* An operand that is a constant. */
luge_operand luge_constant_operand(uint64_t bits);

/* The slot at `index` in the frame of a callee. Between calls, these are scratch. */
luge_slot luge_scratch_slot(luge_translator *translator, uint32_t index);

/* Appends a step that puts an operand in `slot`, unless it is there. */
void luge_put(luge_translator *translator, luge_operand operand, luge_slot slot);

/* The slot of an operand. A constant is first put in the scratch slot at `scratch`. */
luge_slot luge_in_slot(luge_translator *translator, luge_operand operand, uint32_t scratch);

/* A step whose `a`, `b` and `c` are the slots of up to three operands. */
luge_step luge_step_on(luge_translator *translator, const luge_operand *operands, uint32_t count);

/* The same for the instruction's own operands. */
luge_step luge_step_on_operands(luge_translator *translator);

/* Puts all the instruction's operands in scratch slots, in order, and returns the first. */
luge_slot luge_spread_operands(luge_translator *translator);

/* ---- Choosing the steps of the current instruction, by subject ---- */

/* An instruction whose value is known before the program runs (translate.c). */
void luge_select_constant(luge_translator *translator);

/* Conversions and arithmetic (select_scalar.c). */
void luge_select_conversion(luge_translator *translator);
void luge_select_arithmetic(luge_translator *translator);

/* Tests and jumps (select_test.c). */

/* Whether an instruction is a test: one that a branch on its result can take in. */
bool luge_is_test(const luge_instruction *instruction);

/* A test whose result is kept. */
void luge_select_test(luge_translator *translator);

/* Ends a block with `branch`. The current instruction is that, or else the test that it takes in.
 */
void luge_select_branch(luge_translator *translator, const luge_instruction *branch);

/* Ends a block by going to `target`. */
void luge_select_jump(luge_translator *translator, uint32_t target);

/* Records, arrays, weak references and globals (select_heap.c). */
void luge_select_heap(luge_translator *translator);

/* A call of a runtime function on the instruction's operands (select_call.c). */
void luge_select_runtime_call(luge_translator *translator, luge_runtime_call *call);

/* The four kinds of call, and `return` (select_call.c). */
void luge_select_call(luge_translator *translator);

#endif
