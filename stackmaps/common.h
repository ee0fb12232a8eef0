/* What the library's files share. It cannot use support/, which exits when memory runs out. */
#ifndef LUGE_STACKMAPS_COMMON_H
#define LUGE_STACKMAPS_COMMON_H

#include "stackmaps/include/luge/stackmap.h"

/* Fills in `error`, as printf would. */
void luge_stackmap_report(luge_stackmap_error *error, size_t offset_bytes, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The same, as an expression that is false: `return LUGE_STACKMAP_FAIL(...)`. */
#define LUGE_STACKMAP_FAIL(...) (luge_stackmap_report(__VA_ARGS__), false)

/* A growable array. All zero is an empty one; release `items` with free(). */
typedef struct luge_stackmap_vector {
    void *items;
    size_t count;
    size_t capacity;
} luge_stackmap_vector;

/* Copies `count` items to the end, or says in `error` that memory ran out. */
bool luge_stackmap_append(luge_stackmap_vector *vector, const void *items, size_t count,
                          size_t item_bytes, luge_stackmap_error *error);

/* Sorts the items, as qsort would. */
void luge_stackmap_sort(luge_stackmap_vector *vector, size_t item_bytes,
                        int (*compare)(const void *, const void *));

/* Returns `count` zeroed items, which may be none, or NULL after filling in `error`. */
void *luge_stackmap_allocate(size_t count, size_t item_bytes, luge_stackmap_error *error);

#endif
