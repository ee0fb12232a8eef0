/* A list of free blocks that is kept in the blocks themselves, and searched by next fit.
 *
 * A free block is a filler whose first element is the link, so the heap can still be walked. A gap
 * of one or two words has no room for that: it stays off the list until a neighbour dies. */
#ifndef LUGE_RUNTIME_COLLECTORS_FREE_LIST_H
#define LUGE_RUNTIME_COLLECTORS_FREE_LIST_H

#include "runtime/space.h"

typedef struct luge_free_block luge_free_block;

typedef struct luge_free_list {
    luge_free_block *first;
    luge_free_block **rover; /* the link at which the next search starts */
    size_t largest_bytes;    /* no block is larger, which spares searches that must fail */
} luge_free_list;

/* Empties the list, or readies a new one. */
void luge_free_list_reset(luge_free_list *list);

/* For a sweep, which starts from an empty list: frees `span` and lists it last. If it ends at the
 * top of the space, lowers the top instead. */
void luge_free_list_append(luge_free_list *list, luge_span span);

/* Lists an unused span where the next search finds it first. */
void luge_free_list_give_back(luge_free_list *list, luge_span span);

/* Splits at least `size_bytes` and at most `wanted_bytes` off a block, or else takes them from the
 * top of the space. Returns an empty span if neither has room. */
luge_span luge_free_list_take(luge_free_list *list, size_t size_bytes, size_t wanted_bytes);

#endif
