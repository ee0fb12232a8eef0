/* One-pass sliding compaction of a marked span, with the world stopped.
 *
 * Every live word has its bit, so a word's new address is its block's destination plus the bits
 * below it. Nothing is read from a moved object, and order is kept. */
#ifndef LUGE_RUNTIME_COLLECTORS_COMPACT_H
#define LUGE_RUNTIME_COLLECTORS_COMPACT_H

#include "runtime/roots.h"
#include "runtime/space.h"

typedef struct luge_compaction {
    luge_span span;
    size_t live_bytes;
    /* Known once it is planned. */
    uintptr_t destination;
    luge_span moving; /* the span without its dense prefix, which stays where it is */
} luge_compaction;

/* Counts the live bytes of each chunk of a span that luge_mark has marked. No bit below the span
 * may be set in its first chunk. */
luge_compaction luge_compact_count(luge_span span);

/* Gives every live word its new address, from `destination` on. That is the span's start, or an
 * address from which the survivors will not overlap the span. */
void luge_compact_plan(luge_compaction *compaction, uintptr_t destination);

/* Where the first live word at or after `address`, which is in the span or ends it, will be. */
uintptr_t luge_compact_position(const luge_compaction *compaction, uintptr_t address);

/* Before the move: appends the future address of each slot of a live object below `boundary` that
 * refers to an object of the span at or above it. */
void luge_compact_find_crossings(const luge_compaction *compaction, uintptr_t boundary,
                                 luge_worklist *slots);

/* Updates the roots, and makes the one pass that updates and moves the live objects. Large moves
 * are shared among the workers, with the same result. Returns the bytes moved. */
size_t luge_compact_move(const luge_compaction *compaction, const luge_roots *roots);

#endif
