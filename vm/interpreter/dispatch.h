/* The dispatch loop. */
#ifndef LUGE_VM_INTERPRETER_DISPATCH_H
#define LUGE_VM_INTERPRETER_DISPATCH_H

#include "vm/interpreter/stack.h"

/* Gives each step of a finished image its handler. */
void luge_choose_handlers(luge_image *image);

/* Runs the calling thread from where its stack stands, until a stop. May collect. */
void luge_dispatch(luge_stack *stack);

#endif
