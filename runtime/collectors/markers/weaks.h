/* The weak references that a marker has met. Noting one cannot fail for want of memory. */
#ifndef LUGE_RUNTIME_COLLECTORS_MARKERS_WEAKS_H
#define LUGE_RUNTIME_COLLECTORS_MARKERS_WEAKS_H

#include "runtime/space.h"
#include "runtime/worklist.h"

/* All zero is an empty set. */
typedef struct luge_weaks {
    luge_worklist listed;
    /* Those that the list had no room for start in this span, and the first at its start. */
    luge_span unlisted;
} luge_weaks;

/* Notes a weak reference. */
void luge_weaks_add(luge_weaks *weaks, luge_object *weak);

/* Notes all of `from` in `to`, and empties it. */
void luge_weaks_move(luge_weaks *to, luge_weaks *from);

/* Empties the set, which keeps its memory. */
void luge_weaks_forget(luge_weaks *weaks);

#endif
