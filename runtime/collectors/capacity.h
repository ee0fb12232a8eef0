/* How far a collector without generations lets the heap fill. */
#ifndef LUGE_RUNTIME_COLLECTORS_CAPACITY_H
#define LUGE_RUNTIME_COLLECTORS_CAPACITY_H

#include "runtime/pages.h"
#include "runtime/space.h"

#define LUGE_SMALLEST_CAPACITY_BYTES (24 * LUGE_MIB)

/* The bytes of objects to allow after a collection that kept `live_bytes`, while an allocation of
 * `needed_bytes` waits. The room grows with what the collection had to visit, roots included, so
 * that the cost for each allocated byte stays constant. */
static inline size_t luge_capacity_bytes(size_t live_bytes, size_t needed_bytes, size_t root_count)
{
    size_t room_bytes = live_bytes + root_count * 2 * LUGE_WORD_BYTES;
    size_t wanted_bytes = live_bytes + needed_bytes + room_bytes;
    return luge_min(luge_max(wanted_bytes, LUGE_SMALLEST_CAPACITY_BYTES),
                    luge_heap_space.max_bytes);
}

#endif
