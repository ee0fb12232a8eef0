/* Chooses the steps of calls and returns. */
#include "vm/interpreter/runtime_calls.h"
#include "vm/interpreter/translator.h"

/* Passes an argument to the callee's slot `place`. The first `room` are named in `named`, for the
 * call step to copy; a later one needs a step of its own. */
static void pass(luge_translator *translator, luge_operand argument, luge_slot place,
                 luge_slot *named, uint32_t room)
{
    luge_slot destination = luge_scratch_slot(translator, place);
    if (place < room) {
        named[place] = luge_in_slot(translator, argument, place);
    } else {
        luge_put(translator, argument, destination);
    }
}

static luge_step call_step(luge_translator *translator, const luge_slot named[3])
{
    luge_slot callee_frame = luge_scratch_slot(translator, 0);
    return (luge_step){.a = named[0], .b = named[1], .c = named[2], .frame_words = callee_frame};
}

static void select_direct_call(luge_translator *translator)
{
    const luge_instruction *call = translator->instruction;
    const luge_function *callee = translator->module->functions.items[call->index];
    luge_slot named[3] = {0};
    for (uint32_t index = 0; index < call->operand_count; index++) {
        pass(translator, luge_operand_at(translator, index), luge_parameter_slot(callee, index),
             named, 3);
    }
    luge_link_next_step(translator, &translator->calls, call->index);
    luge_emit_result(translator,
                     LUGE_STEP_CALL_0 + (call->operand_count < 3 ? call->operand_count : 3),
                     call_step(translator, named));
}

static void select_closure_call(luge_translator *translator)
{
    uint32_t count = translator->instruction->operand_count - 1;
    luge_slot named[3] = {0};
    for (uint32_t index = 0; index < count; index++) {
        pass(translator, luge_operand_at(translator, index + 1), index, named, 2);
    }
    /* The step writes two arguments and the closure, so the frame must reach as far as this. */
    luge_scratch_slot(translator, count + 1);
    named[2] = luge_in_slot(translator, luge_operand_at(translator, 0), count);
    luge_step step = call_step(translator, named);
    step.argument_count = count;
    luge_emit_result(translator, LUGE_STEP_CALL_CLOSURE, step);
}

void luge_select_runtime_call(luge_translator *translator, luge_runtime_call *call)
{
    luge_step step = luge_step_on_operands(translator);
    step.runtime_call = call;
    luge_emit_result(translator, LUGE_STEP_CALL_RUNTIME, step);
}

static void select_builtin_call(luge_translator *translator)
{
    uint32_t builtin = translator->instruction->index;
    if (builtin == LUGE_BUILTIN_SQRT) {
        luge_emit_result(translator, LUGE_STEP_SQUARE_ROOT, luge_step_on_operands(translator));
    } else {
        luge_select_runtime_call(translator, luge_builtin_calls[builtin]);
    }
}

static void select_extern_call(luge_translator *translator)
{
    luge_step step = {.a = luge_spread_operands(translator)};
    step.constant.address = translator->externs[translator->instruction->index];
    luge_emit_result(translator, LUGE_STEP_CALL_FOREIGN, step);
}

static void select_return(luge_translator *translator)
{
    luge_operand result = translator->instruction->operand_count > 0
                              ? luge_operand_at(translator, 0)
                              : luge_constant_operand(0);
    luge_emit_step(translator, result.is_constant ? LUGE_STEP_RETURN_K : LUGE_STEP_RETURN,
                   (luge_step){.a = result.slot, .constant = result.constant});
}

void luge_select_call(luge_translator *translator)
{
    switch (translator->instruction->opcode) {
    case LUGE_OP_CALL:
        select_direct_call(translator);
        break;
    case LUGE_OP_CALL_CLOSURE:
        select_closure_call(translator);
        break;
    case LUGE_OP_CALL_BUILTIN:
        select_builtin_call(translator);
        break;
    case LUGE_OP_CALL_EXTERN:
        select_extern_call(translator);
        break;
    default:
        select_return(translator);
    }
}
