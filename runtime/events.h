/* What the heap reports as it works. Logs and statistics hang off these calls, outside the
 * algorithms. None collects. */
#ifndef LUGE_RUNTIME_EVENTS_H
#define LUGE_RUNTIME_EVENTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* One pause of the program. */
typedef struct luge_pause {
    const char *kind;         /* "minor" or "full"; of a cycle, "start", "slice" or "final" */
    bool is_partial;          /* the collection goes on after it */
    const char *cause;        /* "allocation", "requested" or "stress" */
    uint64_t start_ns;        /* when the threads were asked to stop */
    uint64_t stopped_ns;      /* when all had stopped */
    uint64_t end_ns;          /* when they were let go */
    size_t used_before_bytes; /* in objects, live or not */
    size_t used_after_bytes;
    size_t gap_bytes;       /* free afterwards, but between objects: the fragmentation */
    size_t capacity_bytes;  /* what the heap may use before it next collects */
    size_t allocated_bytes; /* since the previous pause */
    size_t promoted_bytes;
    size_t moved_bytes;
    size_t root_count;
    uint64_t root_walk_ns;
} luge_pause;

/* The monotonic clock, in nanoseconds. */
uint64_t luge_now_ns(void);

/* The program is about to start; the options are set. */
void luge_events_start(void);

/* A pause is over. Calls never overlap. */
void luge_events_pause(const luge_pause *pause);

/* The process is about to end, by whatever way; other threads may still be running.
 * `allocated_bytes` counts what was allocated after the last pause. */
void luge_events_finish(size_t allocated_bytes);

#endif
