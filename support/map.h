/* A hash map from byte strings to pointers, kept in an arena. */
#ifndef LUGE_SUPPORT_MAP_H
#define LUGE_SUPPORT_MAP_H

#include "support/arena.h"

/* All zero is an empty map. */
typedef struct luge_map {
    struct luge_map_entry *entries;
    size_t count;
    size_t capacity;
} luge_map;

/* The value stored under the key, or NULL. */
void *luge_map_get(const luge_map *map, const void *key, size_t key_bytes);

/* Stores `value` under a copy of the key, in place of any earlier value. */
void luge_map_set(luge_arena *arena, luge_map *map, const void *key, size_t key_bytes, void *value);

#endif
