/* Bytes outside the heap, where they stay put while their thread is parked, and the way back in. */
#ifndef LUGE_RUNTIME_BUILTINS_SCRATCH_H
#define LUGE_RUNTIME_BUILTINS_SCRATCH_H

#include "runtime/object.h"
#include "runtime/thread.h"

/* A growable run of bytes. All zero is an empty one. */
typedef struct luge_scratch {
    char *bytes;
    size_t size_bytes;
    size_t capacity_bytes;
} luge_scratch;

/* Makes room for `extra_bytes` more, or panics with "out of memory". Never collects. */
void luge_scratch_grow(luge_scratch *scratch, size_t extra_bytes);

/* Returns where the next `extra_bytes` go. The caller adds what it wrote to `size_bytes`. */
static inline char *luge_scratch_room(luge_scratch *scratch, size_t extra_bytes)
{
    if (extra_bytes >= scratch->capacity_bytes - scratch->size_bytes) {
        luge_scratch_grow(scratch, extra_bytes);
    }
    return scratch->bytes + scratch->size_bytes;
}

/* Releases the memory and leaves the scratch empty. */
void luge_scratch_free(luge_scratch *scratch);

/* Returns the contents as a str, and releases the memory. May collect. */
luge_object *luge_scratch_finish(luge_scratch *scratch);

/* Returns a str of bytes that lie outside the heap. May collect. */
luge_object *luge_str_new(const char *bytes, size_t size_bytes);

/* The number of bytes of a str. */
static inline size_t luge_str_size(const luge_object *text)
{
    return (size_t)luge_array_length(text);
}

/* Returns a copy of a str for C, which the caller frees, or NULL if the str holds a NUL. */
char *luge_str_to_c(const luge_object *text);

/* Comes before whatever may block. Until luge_blocking_end, the heap is out of bounds. */
static inline void luge_blocking_begin(void)
{
    if (luge_may_have_threads()) {
        luge_thread_park();
    }
}

/* Comes after it. Any object may have moved. */
static inline void luge_blocking_end(void)
{
    if (luge_may_have_threads()) {
        luge_thread_unpark();
    }
}

/* The bytes of a str, at an address that holds while the thread blocks. */
typedef struct luge_held_str {
    const char *bytes;
    size_t size_bytes;
    char *copy; /* NULL if nothing can move the str itself */
} luge_held_str;

/* Like luge_blocking_begin, but keeps `text` readable. */
luge_held_str luge_blocking_begin_with(const luge_object *text);

/* Like luge_blocking_end, and releases what was held. */
void luge_blocking_end_with(luge_held_str *held);

#endif
