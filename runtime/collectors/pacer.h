/* When to start marking, and how far it must have come, for it to end before the room does.
 *
 * Time is counted in allocated bytes. Whatever is live was in the heap when marking began, so
 * marking that keeps to a straight line from nothing to all of that ends in time. Usually much of
 * it is dead, and marking ends well before. */
#ifndef LUGE_RUNTIME_COLLECTORS_PACER_H
#define LUGE_RUNTIME_COLLECTORS_PACER_H

#include <stdbool.h>
#include <stddef.h>

/* Each is a number of bytes in objects, live or not. */
typedef struct luge_pacer {
    size_t capacity_bytes; /* what the heap should stay within */
    size_t room_bytes;     /* how much of that is not live */
    size_t trigger_bytes;  /* marking should begin */
    size_t start_bytes;    /* it did begin */
    size_t due_bytes;      /* it must be over */
} luge_pacer;

/* Plans the next marking after one that found `live_bytes`, during which the program allocated
 * `allocated_bytes`. */
void luge_pacer_plan(luge_pacer *pacer, size_t live_bytes, size_t allocated_bytes,
                     size_t root_count);

/* Marking begins with `used_bytes` in the heap, and an allocation of `needed_bytes` waiting. */
void luge_pacer_begin(luge_pacer *pacer, size_t used_bytes, size_t needed_bytes);

/* How many bytes should be marked by the time the heap holds `used_bytes`. */
size_t luge_pacer_expected_bytes(const luge_pacer *pacer, size_t used_bytes);

/* Whether the program is so far ahead that marking by steps should be given up. */
bool luge_pacer_is_outrun(const luge_pacer *pacer, size_t used_bytes);

#endif
