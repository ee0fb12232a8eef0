/* A heap of pages, each with cells of one size class. A large object takes whole pages. */
#ifndef LUGE_RUNTIME_COLLECTORS_SIZE_CLASSES_H
#define LUGE_RUNTIME_COLLECTORS_SIZE_CLASSES_H

#include "runtime/collectors/free_list.h"
#include "runtime/pages.h"

enum {
    LUGE_CLASS_PAGE_BYTES = 16 * 1024,
    LUGE_LARGEST_CELL_WORDS = LUGE_CLASS_PAGE_BYTES / 2 / LUGE_WORD_BYTES,
    /* Sizes are rounded up to this many significant bits, which wastes less than an eighth. */
    LUGE_CLASS_BITS = 4,
};

typedef struct luge_class_pages {
    uint16_t *cell_words; /* by page; 0 in a large object */
    luge_free_list free;
} luge_class_pages;

/* Readies the table for the heap's empty space, or panics. */
void luge_class_pages_start(luge_class_pages *pages);

/* Frees the table. */
void luge_class_pages_stop(luge_class_pages *pages);

/* Returns whole pages with room for `size_bytes`, for cells of `cell_words` or, with 0, for a large
 * object. The span is empty if there are none. */
luge_span luge_class_pages_take(luge_class_pages *pages, size_t size_bytes, size_t cell_words);

/* Builds the free list anew from the pages of `span` that have no mark in the heap's bitmap. */
void luge_class_pages_return_empty(luge_class_pages *pages, luge_span span);

/* The table's entry for the page that holds an address. */
static inline uint16_t *luge_class_of(const luge_class_pages *pages, uintptr_t address)
{
    return &pages->cell_words[(address - luge_heap_space.bottom) / LUGE_CLASS_PAGE_BYTES];
}

/* The size of the cell for an object that is not large. */
static inline size_t luge_round_to_class(size_t size_words)
{
    int spare_bits = 64 - __builtin_clzll(size_words) - LUGE_CLASS_BITS;
    return spare_bits <= 0 ? size_words : luge_align_up(size_words, (size_t)1 << spare_bits);
}

/* Covers what an object of `size_bytes` leaves of its cell or pages, and returns the object's part.
 * An empty span stays empty. */
static inline luge_span luge_class_trim(luge_span room, size_t size_bytes)
{
    if (luge_span_bytes(room) > size_bytes) {
        luge_space_fill((luge_span){room.start + size_bytes, room.end});
        room.end = room.start + size_bytes;
    }
    return room;
}

#endif
