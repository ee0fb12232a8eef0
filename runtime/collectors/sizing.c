#include "runtime/collectors/sizing.h"

#include "runtime/pages.h"

#define SMALLEST_CAPACITY_BYTES (28 * LUGE_MIB)
#define SMALLEST_NURSERY_BYTES (4 * LUGE_MIB)
/* Stopping and waking threads makes even an empty collection costly. */
#define SMALLEST_SHARED_NURSERY_BYTES (16 * LUGE_MIB)

enum {
    /* The nursery doubles when more than one part in the first number survives, and halves when
     * less than one in the second does. */
    GROW_SURVIVAL = 64,
    SHRINK_SURVIVAL = 512,
    /* If no more than one part in this many survives, minor collections pay however small the
     * heap is, because they keep allocation in the cache. */
    CHEAP_SURVIVAL = 20,
    /* A root costs a collection about as much as this many surviving bytes. */
    ROOT_COST_BYTES = 24,
    /* Ageing is tried again this often while it does not pay. */
    AGEING_TRIAL_PERIOD = 16,
    /* So that the heap shrinks even if nothing is promoted, a full collection comes after some
     * multiple of the capacity has been allocated. Each such collection in a row doubles it. */
    LEAST_PATIENCE = 8,
    MOST_PATIENCE = 64,
};

luge_sizing luge_sizing_start(size_t max_bytes, size_t nursery_bytes, bool has_threads)
{
    size_t smallest_bytes = has_threads ? SMALLEST_SHARED_NURSERY_BYTES : SMALLEST_NURSERY_BYTES;
    luge_sizing sizing = {
        .max_bytes = max_bytes,
        .nursery_bytes = nursery_bytes != 0 ? nursery_bytes : smallest_bytes,
        .smallest_nursery_bytes = smallest_bytes,
        .nursery_is_fixed = nursery_bytes != 0,
        .minors_pay = true,
        .ages = true,
        .patience = LEAST_PATIENCE,
    };
    luge_sizing_after_full(&sizing, &(luge_survival){0}, 0);
    return sizing;
}

/* The room that the last full collection left. */
static size_t room_bytes(const luge_sizing *sizing)
{
    return sizing->capacity_bytes - sizing->live_bytes;
}

static bool is_overdue(const luge_sizing *sizing)
{
    return sizing->allocated_bytes / sizing->patience > sizing->capacity_bytes;
}

bool luge_sizing_wants_full(const luge_sizing *sizing, size_t kept_bytes)
{
    if (!sizing->minors_pay || is_overdue(sizing)) {
        return true;
    }
    /* As the old objects squeeze the nursery, minor collections come ever more often. */
    return kept_bytes + room_bytes(sizing) / 3 > sizing->capacity_bytes;
}

bool luge_sizing_wants_ageing(const luge_sizing *sizing)
{
    return sizing->ages || sizing->minor_count % AGEING_TRIAL_PERIOD == 0;
}

static size_t root_cost_bytes(const luge_survival *survival)
{
    return survival->root_count * ROOT_COST_BYTES;
}

static size_t minor_cost_bytes(const luge_survival *survival)
{
    return survival->fresh_live_bytes + root_cost_bytes(survival);
}

/* A minor collection pays if it frees a byte for less work than a full one would. That is judged
 * only on a nursery that had most of the room, since a larger one gives objects more time to die.
 */
static void judge_minors(luge_sizing *sizing, const luge_survival *survival, size_t had_bytes)
{
    if (sizing->nursery_is_fixed || survival->fresh_bytes <= had_bytes / 2) {
        return;
    }
    double freed_bytes = (double)(survival->fresh_bytes - survival->fresh_live_bytes);
    double full_cost_bytes = (double)(sizing->live_bytes + root_cost_bytes(survival));
    double full_price = full_cost_bytes / (double)luge_max(room_bytes(sizing), 1);
    double fair_cost_bytes = (full_price + 1.0 / CHEAP_SURVIVAL) * freed_bytes;
    sizing->minors_pay = (double)minor_cost_bytes(survival) <= fair_cost_bytes;
}

static void resize_nursery(luge_sizing *sizing, const luge_survival *survival)
{
    size_t cost_bytes = minor_cost_bytes(survival);
    if (cost_bytes > sizing->nursery_bytes / GROW_SURVIVAL) {
        sizing->nursery_bytes = luge_min(2 * sizing->nursery_bytes, sizing->capacity_bytes);
    } else if (cost_bytes < sizing->nursery_bytes / SHRINK_SURVIVAL) {
        sizing->nursery_bytes = luge_max(sizing->nursery_bytes / 2, sizing->smallest_nursery_bytes);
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
    judge_minors(sizing, survival, room_bytes(sizing));
    if (!sizing->nursery_is_fixed) {
        resize_nursery(sizing, survival);
    }
}

static size_t next_capacity(const luge_sizing *sizing, const luge_survival *survival,
                            size_t needed_bytes)
{
    size_t kept_bytes = survival->live_bytes + needed_bytes;
    /* As much room as the collection had work, so its cost per allocated byte is constant. */
    size_t extra_bytes = kept_bytes + root_cost_bytes(survival);
    if (sizing->nursery_is_fixed) {
        extra_bytes = luge_max(extra_bytes, sizing->nursery_bytes);
    }
    size_t wanted_bytes = luge_max(kept_bytes + extra_bytes, SMALLEST_CAPACITY_BYTES);
    /* A heap that was filled shrinks by steps, which spares a program whose live data swings from
     * faulting the same pages in again. */
    bool was_filled = needed_bytes != 0 && !is_overdue(sizing);
    if (was_filled) {
        wanted_bytes = luge_max(wanted_bytes, sizing->capacity_bytes / 4 * 3);
    }
    return luge_min(luge_align_up(wanted_bytes, LUGE_MIB), sizing->max_bytes);
}

void luge_sizing_after_full(luge_sizing *sizing, const luge_survival *survival, size_t needed_bytes)
{
    size_t had_bytes = room_bytes(sizing);
    size_t capacity_bytes = next_capacity(sizing, survival, needed_bytes);
    sizing->patience =
        is_overdue(sizing) ? luge_min(2 * sizing->patience, MOST_PATIENCE) : LEAST_PATIENCE;
    sizing->capacity_bytes = capacity_bytes;
    sizing->live_bytes = luge_min(survival->live_bytes + needed_bytes, capacity_bytes);
    sizing->allocated_bytes = 0;
    judge_minors(sizing, survival, had_bytes);
}
