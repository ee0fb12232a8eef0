/* The runtime's functions behind the one signature that a step can call. Each may collect, or
 * not, as the function that it wraps. */
#ifndef LUGE_VM_INTERPRETER_RUNTIME_CALLS_H
#define LUGE_VM_INTERPRETER_RUNTIME_CALLS_H

#include "vm/interpreter/step.h"

/* The built-in functions. */
extern luge_runtime_call *const luge_builtin_calls[LUGE_BUILTIN_COUNT];

/* Each makes an array from a type index, a length and, but for the first, what fills it. */
luge_runtime_call luge_call_allocate_array;
luge_runtime_call luge_call_allocate_filled;
luge_runtime_call luge_call_allocate_references;
luge_runtime_call luge_call_allocate_copy;

/* Each takes one object. */
luge_runtime_call luge_call_weak_new;
luge_runtime_call luge_call_weak_get;

#endif
