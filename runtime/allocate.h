/* Allocation and collection for the runtime's own functions, after LUGE_ENTER_RUNTIME. */
#ifndef LUGE_RUNTIME_ALLOCATE_H
#define LUGE_RUNTIME_ALLOCATE_H

#include "runtime/abi.h"

/* Returns an array of the type at `type_index`, with its header and length but uninitialised
 * elements. Panics if the length is negative or too large. May collect. */
luge_object *luge_new_array(uint32_t type_index, int64_t length);

/* Call when an object is built: no thread that is then handed it sees it unbuilt. */
static inline luge_object *luge_publish(luge_object *object)
{
    atomic_thread_fence(memory_order_release);
    return object;
}

/* Runs a full collection. */
void luge_collect_now(void);

/* The number of collections so far. Never collects. */
int64_t luge_collection_count(void);

/* The bytes allocated since the last pause. Never collects. */
size_t luge_recent_allocation_bytes(void);

/* The bytes that survived the last full collection. Never collects. */
int64_t luge_live_bytes(void);

#endif
