/* Marking: finds the live objects of a span of the heap, with the world stopped. */
#ifndef LUGE_RUNTIME_COLLECTORS_MARK_H
#define LUGE_RUNTIME_COLLECTORS_MARK_H

#include "runtime/roots.h"
#include "runtime/space.h"

/* Sets the bit of every word of each object in `span` that the roots reach without leaving it, and
 * notes each chunk's spill and `reach`. Then clears the weak references, among those objects,
 * to the objects of the span that were not reached. The span's bits must be clear to begin with.
 *
 * With `marks=header` it sets LUGE_HEADER_MARK in each of those objects instead, and leaves the
 * bitmap and the chunks alone. `marker=` picks one of markers/; none fails for want of memory. */
void luge_mark(luge_span span, const luge_roots *roots);

/* Clears the bits and the chunks that marking and compaction set for `span`. */
void luge_mark_clear(luge_span span);

/* Frees the memory that marking keeps between collections. */
void luge_mark_free(void);

#endif
