/* Finding the roots in compiled frames, from the root table. */
#ifndef LUGE_RUNTIME_NATIVE_STACK_WALK_H
#define LUGE_RUNTIME_NATIVE_STACK_WALK_H

#include "runtime/roots.h"
#include "runtime/thread.h"

/* Lists the roots of each frame from a stopped thread's anchor outwards, up to the first return
 * address outside the running program's code. Panics at a call that the table does not know. */
void luge_native_find_roots(luge_thread *thread, luge_roots *roots);

#endif
