/* A thread's stack of frames, and the two walks that the runtime asks for. */
#ifndef LUGE_VM_INTERPRETER_STACK_H
#define LUGE_VM_INTERPRETER_STACK_H

#include "runtime/engine.h"
#include "vm/interpreter/step.h"

typedef struct luge_stack {
    const luge_image *image;
    luge_value *start;
    luge_value *limit; /* no frame starts beyond this */
    /* Where the thread last left the interpreter for something that may collect or panic. */
    const luge_step *step;
    luge_value *frame;
} luge_stack;

/* The interpreter, as the runtime sees it. */
extern const luge_engine luge_interpreter_engine;

/* Gives the calling thread a stack, on which it stands at the step `first`. Pages are touched only
 * as frames reach them. Panics if there is no room. Never collects. */
void luge_stack_open(luge_stack *stack, const luge_image *image, size_t first);

/* Takes the calling thread's stack away, and releases it. Never collects. */
void luge_stack_close(luge_stack *stack);

#endif
