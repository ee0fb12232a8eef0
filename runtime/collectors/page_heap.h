/* The heap of `bartlett`: uniform pages, each with a flag that says which space it belongs to.
 *
 * A space is a set of pages and not a range, so a page changes space without moving. No object
 * crosses into another page, except one that is larger than a page and has its pages to itself.
 * The heap's bottom and top enclose the pages in use. */
#ifndef LUGE_RUNTIME_COLLECTORS_PAGE_HEAP_H
#define LUGE_RUNTIME_COLLECTORS_PAGE_HEAP_H

#include "runtime/pages.h"
#include "runtime/space.h"

enum { LUGE_HEAP_PAGE_BYTES = 4096 };

typedef enum luge_page_flag {
    LUGE_PAGE_FREE,
    LUGE_PAGE_OLD,
    LUGE_PAGE_CONTINUED, /* of a large object, whose first page speaks for it */
    /* Only during a collection. */
    LUGE_PAGE_PROMOTED,
    LUGE_PAGE_NEW,
} luge_page_flag;

typedef struct luge_page_heap {
    uint8_t *flags;    /* by page */
    size_t held_bytes; /* in the pages that are not free */
    /* Where the searches for one page and for several go on. Both rise until the next sweep. */
    uintptr_t rovers[2];
} luge_page_heap;

/* Readies the table for the heap's empty space, or panics. */
void luge_page_heap_start(luge_page_heap *pages);

/* Frees the table. */
void luge_page_heap_stop(luge_page_heap *pages);

/* Returns low free pages with room for `size_bytes`, of which the first gets `flag`, or an empty
 * span if there are none. */
luge_span luge_page_heap_take(luge_page_heap *pages, size_t size_bytes, luge_page_flag flag);

/* Ends a collection: frees the old pages, and makes the promoted and the new ones old. */
void luge_page_heap_flip(luge_page_heap *pages);

/* Covers the free pages between the bottom and the top with fillers. */
void luge_page_heap_cover_gaps(const luge_page_heap *pages);

/* The start of the page that holds an address. */
static inline uintptr_t luge_page_start(uintptr_t address)
{
    return luge_align_down(address, LUGE_HEAP_PAGE_BYTES);
}

/* The flag of the page that holds an address of the reserved range. */
static inline uint8_t *luge_page_flag_of(const luge_page_heap *pages, uintptr_t address)
{
    return &pages->flags[(address - luge_heap_space.base) / LUGE_HEAP_PAGE_BYTES];
}

#endif
