/* The short queue in which an object waits while the processor prefetches it. */
#ifndef LUGE_RUNTIME_COLLECTORS_MARKERS_FIFO_H
#define LUGE_RUNTIME_COLLECTORS_MARKERS_FIFO_H

#include <stddef.h>
#include <stdint.h>

enum { LUGE_FIFO_LENGTH = 16 };

/* All zero is an empty queue. */
typedef struct luge_fifo {
    uintptr_t entries[LUGE_FIFO_LENGTH]; /* 0 where empty */
    size_t position;
} luge_fifo;

/* Puts `address`, which may be 0, at the back of the queue, and returns what was at the front. */
static inline uintptr_t luge_fifo_pass(luge_fifo *queue, uintptr_t address)
{
    uintptr_t *entry = &queue->entries[queue->position++ % LUGE_FIFO_LENGTH];
    uintptr_t oldest = *entry;
    *entry = address;
    return oldest;
}

/* Removes the oldest object in the queue and returns it, or 0 if the queue is empty. */
static inline uintptr_t luge_fifo_take(luge_fifo *queue)
{
    uintptr_t address = 0;
    for (size_t tried = 0; tried < LUGE_FIFO_LENGTH && address == 0; tried++) {
        address = luge_fifo_pass(queue, 0);
    }
    return address;
}

#endif
