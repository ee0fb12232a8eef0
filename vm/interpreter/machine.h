/* The state of the dispatch loop, and the effects that most steps are made of. Only dispatch.c
 * includes this. Everything is inlined there, so that the machine stays in processor registers. */
#ifndef LUGE_VM_INTERPRETER_MACHINE_H
#define LUGE_VM_INTERPRETER_MACHINE_H

#include "vm/interpreter/stack.h"

#include <math.h>

#define INLINE static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(condition, 0)

typedef struct machine {
    const luge_step *step;
    luge_value *frame;
    luge_stack *stack;
    luge_mutator *mutator;
} machine;

/* The operands of the current step of the machine `m`. */
#define A (m->frame[m->step->a])
#define B (m->frame[m->step->b])
#define C (m->frame[m->step->c])
#define K (m->step->constant)

/* Must come before anything that may collect or panic, since those walk the stack. */
INLINE void save_position(machine *m)
{
    m->stack->step = m->step;
    m->stack->frame = m->frame;
}

INLINE _Noreturn void fail(machine *m, void (*panic)(void))
{
    save_position(m);
    panic();
    __builtin_unreachable();
}

/* Sets the result, and goes on to the next step. */
INLINE void give(machine *m, uint64_t bits)
{
    m->frame[m->step->result].bits = bits;
    m->step++;
}

INLINE void give_float(machine *m, double real)
{
    m->frame[m->step->result].real = real;
    m->step++;
}

INLINE const luge_step *step_at(const luge_step *from, int32_t distance_bytes)
{
    return (const luge_step *)((const char *)from + distance_bytes);
}

INLINE void jump_if(machine *m, bool condition)
{
    if (condition) {
        m->step = step_at(m->step, m->step->jump_bytes);
        /* Keeps this a branch. As a conditional move, it would make every later step wait for the
         * condition instead of running ahead on a prediction. */
        __asm__ volatile("");
    } else {
        m->step++;
    }
}

INLINE uint64_t quotient(machine *m, luge_value dividend, luge_value divisor)
{
    if (RARELY(divisor.integer == 0)) {
        fail(m, luge_panic_division);
    }
    if (RARELY(divisor.integer == -1)) {
        return -dividend.bits;
    }
    return (uint64_t)(dividend.integer / divisor.integer);
}

INLINE uint64_t saturate(double real, int64_t least, int64_t greatest)
{
    if (real > (double)least && real < (double)greatest) {
        return (uint64_t)(int64_t)real;
    }
    if (isnan(real)) {
        return 0;
    }
    return (uint64_t)(real > 0 ? greatest : least);
}

#endif
