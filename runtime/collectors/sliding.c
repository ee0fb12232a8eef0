#include "runtime/collectors/sliding.h"

#include "runtime/collectors/capacity.h"
#include "runtime/collectors/sweep.h"

static size_t capacity_bytes;

void luge_sliding_start(void)
{
    capacity_bytes = luge_capacity_bytes(0, 0, 0);
}

luge_span luge_sliding_take(size_t size_bytes, size_t wanted_bytes)
{
    return luge_space_take(size_bytes, wanted_bytes, luge_heap_space.bottom + capacity_bytes);
}

void luge_sliding_collect(luge_collection *collection, luge_compactor *compact)
{
    collection->full = true;
    luge_compaction marked = luge_sweep_mark(collection->roots);
    luge_span heap = marked.span;
    compact(heap, collection->roots);

    luge_heap_space.top = heap.start + marked.live_bytes;
    collection->pause->moved_bytes =
        luge_heap_space.top - luge_bitmap_find(luge_heap_bitmap(), heap, false);
    luge_mark_clear(heap);
    luge_sweep_free((luge_span){luge_heap_space.top, heap.end});
    capacity_bytes = luge_sweep_resize(collection, marked.live_bytes);
}
