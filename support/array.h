/* Growable arrays of any item type, kept in an arena. */
#ifndef LUGE_SUPPORT_ARRAY_H
#define LUGE_SUPPORT_ARRAY_H

#include "support/arena.h"

/* The type of an array of `type`. All zero is an empty one. */
#define LUGE_ARRAY(type)                                                                           \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

/* Appends an item to `*array`, which may move the others. The item is evaluated first, so
 * computing it may itself append to the array. */
#define LUGE_PUSH(arena, array, ...)                                                               \
    do {                                                                                           \
        __typeof__(*(array)->items) luge_item = (__VA_ARGS__);                                     \
        if ((array)->count == (array)->capacity) {                                                 \
            (array)->items = luge_array_grow(arena, (array)->items, &(array)->capacity,            \
                                             sizeof(__typeof__(luge_item)));                       \
        }                                                                                          \
        (array)->items[(array)->count++] = luge_item;                                              \
    } while (0)

/* The number of items in a fixed C array. */
#define LUGE_COUNT_OF(fixed) (sizeof(fixed) / sizeof((fixed)[0]))

/* Returns a larger copy of the full array `items`, and updates `*capacity`. */
void *luge_array_grow(luge_arena *arena, const void *items, size_t *capacity, size_t item_bytes);

#endif
