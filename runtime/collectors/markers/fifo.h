/* The short queue in which an object waits while the processor prefetches it. */
#ifndef LUGE_RUNTIME_COLLECTORS_MARKERS_FIFO_H
#define LUGE_RUNTIME_COLLECTORS_MARKERS_FIFO_H

#include <stdbool.h>
#include <stdint.h>

enum { LUGE_FIFO_LENGTH = 32 };

/* All zero is an empty queue. */
typedef struct luge_fifo {
    uintptr_t entries[LUGE_FIFO_LENGTH];
    /* How many objects have ever left and entered it. */
    uint32_t left;
    uint32_t entered;
} luge_fifo;

/* Removes the oldest object in the queue and returns it, or 0 if the queue is empty. */
static inline uintptr_t luge_fifo_take(luge_fifo *queue)
{
    return queue->left == queue->entered ? 0 : queue->entries[queue->left++ % LUGE_FIFO_LENGTH];
}

/* Puts `address` at the back of the queue. Returns the object that had to make room, or 0. */
static inline uintptr_t luge_fifo_pass(luge_fifo *queue, uintptr_t address)
{
    bool is_full = queue->entered - queue->left == LUGE_FIFO_LENGTH;
    uintptr_t oldest = is_full ? luge_fifo_take(queue) : 0;
    queue->entries[queue->entered++ % LUGE_FIFO_LENGTH] = address;
    return oldest;
}

#endif
