#include "support/map.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct luge_map_entry {
    const void *key; /* NULL in a free entry */
    size_t key_bytes;
    uint64_t hash;
    void *value;
} luge_map_entry;

/* FNV-1a, with the well-mixed high half folded into the bits that pick an entry. */
static uint64_t hash_of(const unsigned char *key, size_t key_bytes)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (size_t index = 0; index < key_bytes; index++) {
        hash = (hash ^ key[index]) * UINT64_C(0x100000001b3);
    }
    return hash ^ (hash >> 32);
}

static bool same_key(const luge_map_entry *left, const luge_map_entry *right)
{
    return left->hash == right->hash && left->key_bytes == right->key_bytes &&
           (left->key_bytes == 0 || memcmp(left->key, right->key, left->key_bytes) == 0);
}

/* The entry with the wanted key, or the free one where it belongs. */
static luge_map_entry *find(const luge_map *map, const luge_map_entry *wanted)
{
    size_t mask = map->capacity - 1;
    size_t index = wanted->hash & mask;
    while (map->entries[index].key != NULL && !same_key(&map->entries[index], wanted)) {
        index = (index + 1) & mask;
    }
    return &map->entries[index];
}

static void grow(luge_arena *arena, luge_map *map)
{
    luge_map old = *map;
    map->capacity = old.capacity == 0 ? 8 : 2 * old.capacity;
    map->entries = LUGE_NEW_MANY(arena, luge_map_entry, map->capacity);
    for (size_t index = 0; index < old.capacity; index++) {
        if (old.entries[index].key != NULL) {
            *find(map, &old.entries[index]) = old.entries[index];
        }
    }
}

void *luge_map_get(const luge_map *map, const void *key, size_t key_bytes)
{
    if (map->count == 0) {
        return NULL;
    }
    luge_map_entry wanted = {key, key_bytes, hash_of(key, key_bytes), NULL};
    return find(map, &wanted)->value;
}

void luge_map_set(luge_arena *arena, luge_map *map, const void *key, size_t key_bytes, void *value)
{
    if (4 * map->count >= 3 * map->capacity) {
        grow(arena, map);
    }
    luge_map_entry wanted = {key, key_bytes, hash_of(key, key_bytes), NULL};
    luge_map_entry *entry = find(map, &wanted);
    if (entry->key == NULL) {
        *entry = wanted;
        entry->key = luge_arena_copy(arena, key, key_bytes);
        map->count++;
    }
    entry->value = value;
}
