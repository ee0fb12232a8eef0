/* The effects of the steps that call, return and poll. step.h draws the frames. */
#ifndef LUGE_VM_INTERPRETER_CALL_STEPS_H
#define LUGE_VM_INTERPRETER_CALL_STEPS_H

#include "runtime/object.h"
#include "runtime/process.h"
#include "vm/interpreter/foreign.h"
#include "vm/interpreter/machine.h"

/* Returns the callee's frame, with the first `count` of A, B and C in it. */
INLINE luge_value *push_frame(machine *m, int count)
{
    luge_value *callee = m->frame + m->step->frame_words;
    if (RARELY(callee > m->stack->limit)) {
        save_position(m);
        luge_panic("stack overflow");
    }
    callee[-1].caller = m->step;
    if (count > 0) {
        callee[0] = A;
    }
    if (count > 1) {
        callee[1] = B;
    }
    if (count > 2) {
        callee[2] = C;
    }
    return callee;
}

INLINE void call(machine *m, int count)
{
    m->frame = push_frame(m, count);
    m->step = step_at(m->step, m->step->callee_bytes);
}

/* Copying two arguments is cheaper than asking whether there are that many. */
INLINE void call_closure(machine *m)
{
    luge_value closure = C;
    m->frame = push_frame(m, 2);
    m->frame[m->step->argument_count] = closure;
    m->step = m->stack->image->closure_entries[luge_header_type(closure.object->header)];
}

/* A function without a result returns zero, and its callers put that in a scratch slot. */
INLINE void return_value(machine *m, luge_value value)
{
    m->step = m->frame[-1].caller;
    m->frame -= m->step->frame_words;
    give(m, value.bits);
}

INLINE luge_value call_runtime(machine *m)
{
    save_position(m);
    return m->step->runtime_call(A, B, C);
}

INLINE luge_value call_foreign(machine *m)
{
    save_position(m);
    return luge_call_foreign(K.address, &A);
}

INLINE void poll_for_stop(machine *m)
{
    if (RARELY(atomic_load_explicit(&m->mutator->stop_requested, memory_order_relaxed) != 0)) {
        save_position(m);
        luge_poll_slow();
    }
    m->step++;
}

#endif
