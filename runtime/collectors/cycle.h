/* What `snapshot`, `incremental` and `concurrent` share: a collection that is a cycle of short
 * pauses, with the program running in between.
 *
 *     idle --start--> marking --slice--> ... --slice--> marking --finish--> idle
 *
 * Allocation drives it, so it needs no polls: when the pacer wants a pause, `take` refuses, and the
 * heap calls `collect`. Marking that keeps ahead by itself needs no slices. If it falls behind,
 * each buffer's worth of allocation costs the program a slice.
 *
 * If that is not enough, or memory runs out for objects or for the marker's lists, or `gc_collect`
 * is called, the cycle is given up for an ordinary collection with the world stopped. Only that one
 * ever slides, and only if a request finds no run that fits. */
#ifndef LUGE_RUNTIME_COLLECTORS_CYCLE_H
#define LUGE_RUNTIME_COLLECTORS_CYCLE_H

#include "runtime/collectors/collector.h"
#include "runtime/collectors/free_runs.h"
#include "runtime/collectors/tricolor.h"

/* The limits of one pause. */
typedef struct luge_slice {
    uint64_t deadline_ns; /* UINT64_MAX if only the size counts */
    size_t size_words;    /* of the objects that it may scan */
} luge_slice;

typedef enum luge_progress {
    LUGE_MARKING_GOES_ON,
    LUGE_MARKING_DONE,
    LUGE_MARKING_FAILED
} luge_progress;

/* A way to mark while the program runs. The tri-colour marking has been begun for it. All but
 * `marked_bytes` and `awaits_finish` are called with the world stopped. */
typedef struct luge_tracer {
    /* What is allocated while it marks survives without being scanned. */
    bool allocates_black;
    /* Starts from the open roots. Returns false if it cannot. */
    bool (*begin)(const luge_roots *roots);
    /* Marks, or waits for the marking, within the limits. The roots are closed. */
    luge_progress (*advance)(luge_slice *slice, luge_roots *roots);
    /* How far it has come, without what was allocated black. */
    size_t (*marked_bytes)(void);
    /* Whether it has done all that it can without a pause. May be NULL. */
    bool (*awaits_finish)(void);
    /* Stops it halfway. May be NULL. */
    void (*abandon)(void);
} luge_tracer;

/* Starts a collector that marks with `tracer`. */
void luge_cycle_start(const luge_tracer *tracer);

/* Whether a cycle is under way. It changes only while the world is stopped. */
bool luge_cycle_is_marking(void);

/* Scans grey objects within the limits, and uses them up. Returns whether none is left. */
bool luge_cycle_scan(luge_slice *slice);

/* Moves the deadline if what the pause has done since `since_ns` left too little time to scan. A
 * slice that is late anyway must still gain on the program, or the cycle would never end. */
void luge_cycle_make_up_time(luge_slice *slice, uint64_t since_ns);

/* A `before_weak_read`: keeps the target if a cycle is under way. A tracer that goes by what was
 * reachable at the start cannot know that the program has got hold of it since. */
void luge_cycle_keep_target(luge_object *target);

/* A `barrier` that is open to every store while a cycle is under way. */
luge_barrier luge_cycle_barrier(void);

/* The `stop` of such a collector. */
void luge_cycle_stop(void);

/* Its `take`. */
luge_span luge_cycle_take(size_t size_bytes, size_t wanted_bytes);

/* Its `give_back`. */
void luge_cycle_give_back(luge_span span);

/* Its `collect`. */
void luge_cycle_collect(luge_collection *collection);

/* Its `used_bytes`. */
size_t luge_cycle_used_bytes(void);

/* The fields of a luge_collector that are the same for all three. */
#define LUGE_CYCLE_FIELDS                                                                          \
    .keeps_order = true, .works_in_steps = true, .take = luge_cycle_take,                          \
    .give_back = luge_cycle_give_back, .collect = luge_cycle_collect,                              \
    .used_bytes = luge_cycle_used_bytes, .take_log = luge_tricolor_take_log,                       \
    .cover_gaps = luge_free_runs_cover

#endif
