/* Allocation from the runs of clear bits that marking leaves, for collectors that mark while the
 * program runs.
 *
 * There are two bitmaps. The `used` one has a bit for every word that survived the last marking or
 * was handed out since. Marking fills the spare one, and then they change places: that is the whole
 * sweep. Finding the runs, clearing the old bitmap and giving pages back to the kernel are all left
 * to allocation, which does a little each time. Free memory is never written, so it has no fillers.
 *
 * Calls never overlap, and none collects. */
#ifndef LUGE_RUNTIME_COLLECTORS_FREE_RUNS_H
#define LUGE_RUNTIME_COLLECTORS_FREE_RUNS_H

#include "runtime/bitmap.h"

/* Maps the bitmaps for the empty space, or panics. */
void luge_free_runs_start(void);

/* Gives them back. */
void luge_free_runs_stop(void);

/* Hands out at least `size_bytes` and at most `wanted_bytes` of a run, or else from the top of the
 * space; an empty span if neither has room. While the heap is within `capacity_bytes` it would
 * rather raise the top than search for long. */
luge_span luge_free_runs_take(size_t size_bytes, size_t wanted_bytes, size_t capacity_bytes);

/* Takes back the unused end of a span. */
void luge_free_runs_give_back(luge_span span);

/* While no marking runs: does a share of the clearing and shrinking, in proportion to an allocation
 * of `size_bytes`. Returns whether the spare bitmap is clear. */
bool luge_free_runs_tidy(size_t size_bytes, size_t capacity_bytes);

/* The spare bitmap, for marking. Clears first what tidying has not. */
luge_bitmap luge_free_runs_spare(void);

/* Frees all that is not marked in the spare bitmap. */
void luge_free_runs_flip(void);

/* Covers each run with a filler, so that the heap can be walked. */
void luge_free_runs_cover(void);

/* Makes the spare bitmap one that must be cleared again, after a marking that was given up. */
void luge_free_runs_discard_spare(void);

#endif
