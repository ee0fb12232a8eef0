#include "support/array.h"

#include <string.h>

void *luge_array_grow(luge_arena *arena, const void *items, size_t *capacity, size_t item_bytes)
{
    size_t count = *capacity;
    *capacity = count == 0 ? 4 : 2 * count;
    void *larger = luge_arena_allocate(arena, *capacity, item_bytes);
    if (count > 0) {
        memcpy(larger, items, count * item_bytes);
    }
    return larger;
}
