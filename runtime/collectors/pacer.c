#include "runtime/collectors/pacer.h"

#include "runtime/collectors/capacity.h"

void luge_pacer_plan(luge_pacer *pacer, size_t live_bytes, size_t allocated_bytes,
                     size_t root_count)
{
    pacer->capacity_bytes = luge_capacity_bytes(live_bytes, 0, root_count);
    pacer->room_bytes = pacer->capacity_bytes - live_bytes;
    /* The next marking will probably see about as much allocation as the last. */
    size_t lead_bytes = luge_max(allocated_bytes + allocated_bytes / 4, pacer->room_bytes / 4);
    pacer->trigger_bytes = pacer->capacity_bytes - luge_min(lead_bytes, pacer->room_bytes / 2);
}

void luge_pacer_begin(luge_pacer *pacer, size_t used_bytes, size_t needed_bytes)
{
    /* The capacity may be overshot a little, but `max` may not, and gaps take some of that. */
    size_t due_bytes =
        luge_max(pacer->capacity_bytes, used_bytes + needed_bytes) + pacer->room_bytes / 4;
    size_t latest_bytes = used_bytes + (luge_heap_space.max_bytes - used_bytes) / 4 * 3;
    pacer->start_bytes = used_bytes;
    pacer->due_bytes = luge_min(due_bytes, latest_bytes);
}

size_t luge_pacer_expected_bytes(const luge_pacer *pacer, size_t used_bytes)
{
    /* The line starts late, which gives a marking thread time to wake. */
    size_t from_bytes = pacer->start_bytes + (pacer->due_bytes - pacer->start_bytes) / 8;
    if (used_bytes <= from_bytes) {
        return 0;
    }
    double elapsed =
        (double)(used_bytes - from_bytes) / (double)(pacer->due_bytes - from_bytes + 1);
    return elapsed >= 1 ? SIZE_MAX / 2 : (size_t)(elapsed * (double)pacer->start_bytes);
}

bool luge_pacer_is_outrun(const luge_pacer *pacer, size_t used_bytes)
{
    return used_bytes > pacer->due_bytes + pacer->capacity_bytes / 2;
}
