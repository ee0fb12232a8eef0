/* How large `slide` lets the heap and the nursery grow, and when it collects everything.
 *
 * Every rule weighs bytes and roots, never time, so a program without threads collects at the same
 * points on every run. */
#ifndef LUGE_RUNTIME_COLLECTORS_SIZING_H
#define LUGE_RUNTIME_COLLECTORS_SIZING_H

#include <stdbool.h>
#include <stddef.h>

typedef struct luge_sizing {
    size_t max_bytes;
    size_t capacity_bytes; /* old and young together, until the next full collection */
    size_t nursery_bytes;  /* the allocation between two collections, if the capacity allows it */
    size_t smallest_nursery_bytes;
    bool nursery_is_fixed;
    /* If not, so much survives that the next collection is a full one, and no barrier is needed. */
    bool minors_pay;
    bool ages;              /* a survivor stays young until it has survived twice */
    size_t live_bytes;      /* after the last full collection */
    size_t allocated_bytes; /* since then */
    size_t patience;        /* how many capacities may be allocated before a full collection */
    size_t minor_count;
} luge_sizing;

/* What a collection found. */
typedef struct luge_survival {
    size_t fresh_bytes; /* allocated since the collection before */
    size_t fresh_live_bytes;
    size_t aged_bytes; /* left young by the collection before */
    size_t aged_live_bytes;
    size_t live_bytes; /* of all that it covered */
    size_t root_count;
} luge_survival;

/* The sizes to start with. `nursery_bytes` is 0 for a nursery that follows the program. */
luge_sizing luge_sizing_start(size_t max_bytes, size_t nursery_bytes, bool has_threads);

/* Whether the next collection should be a full one, with `kept_bytes` left by the last. */
bool luge_sizing_wants_full(const luge_sizing *sizing, size_t kept_bytes);

/* Whether the minor collection that was last learnt from should leave its fresh survivors young. */
bool luge_sizing_wants_ageing(const luge_sizing *sizing);

/* Learns from a minor collection. */
void luge_sizing_after_minor(luge_sizing *sizing, const luge_survival *survival);

/* Learns from a full collection, and sets the capacity for what it kept and a waiting allocation.
 */
void luge_sizing_after_full(luge_sizing *sizing, const luge_survival *survival,
                            size_t needed_bytes);

#endif
