/* What the heap asks of a collector. A collector keeps its objects in the heap's space. */
#ifndef LUGE_RUNTIME_COLLECTORS_COLLECTOR_H
#define LUGE_RUNTIME_COLLECTORS_COLLECTOR_H

#include "runtime/events.h"
#include "runtime/roots.h"
#include "runtime/space.h"

/* The bounds of the inline barrier, which abi.h explains. All zero closes it. */
typedef struct luge_barrier {
    uintptr_t objects_below;
    uintptr_t values_from;
} luge_barrier;

/* Which part of a collection a pause is. */
typedef enum luge_step {
    LUGE_STEP_WHOLE,
    LUGE_STEP_START,
    LUGE_STEP_SLICE,
    LUGE_STEP_FINISH
} luge_step;

/* One collection, or one step of it. */
typedef struct luge_collection {
    bool full;           /* asked for; the collector sets it if it does a full one anyway */
    size_t needed_bytes; /* the allocation that waits for it, or 0 */
    luge_roots *roots;   /* open; the collector may add to them */
    luge_pause *pause;   /* the collector fills in the capacity, and what it promoted and moved */
    luge_step step;      /* set by a collector that works in steps */
} luge_collection;

/* The options that only some collectors have a use for. */
enum {
    LUGE_TAKES_GENERATIONS = 1, /* `generational` and `nursery` */
    LUGE_TAKES_MARKER = 2,
    LUGE_TAKES_MARKS = 4,
    LUGE_TAKES_PAUSE = 8,
};

/* All that the rest of the runtime knows of a collector. Only `take` and `collect` are required:
 * any other function may be NULL, and then does nothing unless its comment names a default. */
typedef struct luge_collector {
    const char *name;
    const char *summary; /* a few words, for lists */
    unsigned options;    /* LUGE_TAKES_... */
    bool keeps_order;    /* survivors never swap places */
    bool leaves_no_gaps; /* after a full collection they fill the space from bottom to top */
    /* Stacks reach it as ambiguous words, without a look at the root table. So it may keep an
     * object that is dead. */
    bool is_conservative;
    /* A collection that is not asked to be full may take many pauses. Most need no roots, so the
     * collector gets them closed, and opens them itself. */
    bool works_in_steps;
    size_t spare_spaces; /* how many times `max` it needs in addresses, beyond the first */

    /* The space is reserved and empty. */
    void (*start)(void);

    /* Frees the collector's own memory. */
    void (*stop)(void);

    /* Hands out at least `size_bytes`, and more up to `wanted_bytes` if it suits. Returns an empty
     * span if a collection must come first. Calls of this and of `give_back` never overlap. */
    luge_span (*take)(size_t size_bytes, size_t wanted_bytes);

    /* Takes back the unused end of a span. By default, luge_space_give_back. */
    void (*give_back)(luge_span span);

    /* Called with all threads stopped and every buffer given back. On return each root is up to
     * date. */
    void (*collect)(luge_collection *collection);

    /* The bytes in objects, live or not. By default, luge_space_used_bytes. */
    size_t (*used_bytes)(void);

    /* The bounds that hold until the next pause. By default, the barrier is closed. */
    luge_barrier (*barrier)(void);

    /* The barrier's call-out. Any number of threads may be in it. */
    void (*before_store)(luge_object **slot, luge_object *value);

    /* The program is about to get hold of a weak reference's target, which may be nil. Any number
     * of threads may be in it. */
    void (*before_weak_read)(luge_object *target);

    /* Takes over the log of a thread's barrier. Calls never overlap. */
    void (*take_log)(luge_worklist *log);

    /* Before a walk of the heap: covers each gap with a filler, if the collector does not do so as
     * it goes. */
    void (*cover_gaps)(void);

    /* For `verify`: what is wrong with the sound reference in a heap object's slot, or NULL. */
    const char *(*edge_fault)(const luge_object *object, luge_object *const *slot);
} luge_collector;

#define LUGE_COLLECTOR(name) extern const luge_collector luge_##name##_collector;
#include "runtime/collectors/collectors.def"
#undef LUGE_COLLECTOR

/* The collector at `index` of the table, or NULL beyond its end. The first is the default. */
const luge_collector *luge_collector_at(size_t index);

/* Whether a collector can run a program with these LUGE_USES_... flags. If not, says why. */
bool luge_collector_accepts(const luge_collector *collector, uint64_t program_flags,
                            luge_error *error);

#endif
