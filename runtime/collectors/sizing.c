#include "runtime/collectors/sizing.h"

#include "runtime/pages.h"

#define SMALLEST_CAPACITY_BYTES (24 * LUGE_MIB)
#define SMALLEST_NURSERY_BYTES (4 * LUGE_MIB)

enum {
    /* The room after a full collection, in hundredths of what it kept. */
    ROOM_PERCENT = 60,
    /* A root costs a collection about as much as this many surviving bytes. */
    ROOT_COST_BYTES = 24,
    /* The nursery doubles when more than one part in this many survives, and halves at the other.
     */
    GROW_SURVIVAL = 64,
    SHRINK_SURVIVAL = 512,
    /* Ageing is tried again this often while it does not pay. */
    AGEING_TRIAL_PERIOD = 16,
    /* Old garbage is looked for after this many times the capacity has been allocated, so that the
     * heap shrinks even if nothing is promoted. */
    IDLE_CAPACITIES = 32,
};

luge_sizing luge_sizing_start(size_t max_bytes, size_t nursery_bytes)
{
    luge_sizing sizing = {
        .max_bytes = max_bytes,
        .nursery_bytes = nursery_bytes != 0 ? nursery_bytes : SMALLEST_NURSERY_BYTES,
        .nursery_is_fixed = nursery_bytes != 0,
        .ages = true,
    };
    luge_sizing_after_full(&sizing, 0, 0, 0);
    return sizing;
}

bool luge_sizing_wants_full(const luge_sizing *sizing, size_t kept_bytes)
{
    if (sizing->allocated_bytes / IDLE_CAPACITIES > sizing->capacity_bytes) {
        return true;
    }
    /* As the old objects squeeze the nursery, minor collections come ever more often. */
    size_t first_room_bytes = sizing->capacity_bytes - sizing->live_bytes;
    return kept_bytes + first_room_bytes / 3 > sizing->capacity_bytes;
}

bool luge_sizing_wants_ageing(const luge_sizing *sizing)
{
    return sizing->ages || sizing->minor_count % AGEING_TRIAL_PERIOD == 0;
}

static void resize_nursery(luge_sizing *sizing, const luge_survival *survival)
{
    size_t cost_bytes = survival->fresh_live_bytes + survival->root_count * ROOT_COST_BYTES;
    if (cost_bytes > sizing->nursery_bytes / GROW_SURVIVAL) {
        sizing->nursery_bytes = luge_min(2 * sizing->nursery_bytes, sizing->capacity_bytes);
    } else if (cost_bytes < sizing->nursery_bytes / SHRINK_SURVIVAL) {
        sizing->nursery_bytes = luge_max(sizing->nursery_bytes / 2, SMALLEST_NURSERY_BYTES);
    }
}

void luge_sizing_after_minor(luge_sizing *sizing, const luge_survival *survival)
{
    sizing->minor_count++;
    sizing->allocated_bytes += survival->fresh_bytes;
    /* Ageing marks survivors twice, which pays only if many die in between. */
    if (survival->aged_bytes > 0) {
        sizing->ages = survival->aged_live_bytes < survival->aged_bytes / 4 * 3;
    }
    if (!sizing->nursery_is_fixed) {
        resize_nursery(sizing, survival);
    }
}

void luge_sizing_after_full(luge_sizing *sizing, size_t live_bytes, size_t needed_bytes,
                            size_t root_count)
{
    size_t kept_bytes = live_bytes + needed_bytes;
    size_t room_bytes = (kept_bytes + root_count * ROOT_COST_BYTES) / 100 * ROOM_PERCENT;
    if (sizing->nursery_is_fixed) {
        room_bytes = luge_max(room_bytes, sizing->nursery_bytes);
    }
    size_t wanted_bytes = luge_max(kept_bytes + room_bytes, SMALLEST_CAPACITY_BYTES);
    /* Shrinking by steps spares a program whose live data swings from faulting pages in again. */
    wanted_bytes = luge_max(wanted_bytes, sizing->capacity_bytes / 2);
    sizing->capacity_bytes = luge_min(luge_align_up(wanted_bytes, LUGE_MIB), sizing->max_bytes);
    sizing->live_bytes = luge_min(kept_bytes, sizing->capacity_bytes);
    sizing->allocated_bytes = 0;
}
