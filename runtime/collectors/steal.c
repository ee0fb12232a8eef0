#include "runtime/collectors/steal.h"

#include "runtime/pages.h"
#include "runtime/workers.h"

#include <string.h>

void luge_team_offer(luge_team *team, size_t worker, luge_worklist *stack)
{
    luge_offer *offer = &team->offers[worker];
    size_t count = luge_min(stack->count / 2, LUGE_OFFER_CAPACITY);
    if (count == 0 || atomic_load_explicit(&offer->count, memory_order_acquire) != 0) {
        return;
    }
    /* The newest entries fill the hole, so the cost does not grow with the stack. The next offer
     * comes from above them, or the thief would mark the owner's neighbours in the bitmap. */
    stack->count -= count;
    if (offer->position + count > stack->count) {
        offer->position = 0;
    }
    void **hole = stack->items + offer->position;
    offer->position += count;
    memcpy(offer->items, hole, count * sizeof(void *));
    memcpy(hole, stack->items + stack->count, count * sizeof(void *));
    atomic_store_explicit(&offer->count, count, memory_order_release);
}

static bool is_open(const luge_offer *offer)
{
    size_t count = atomic_load_explicit(&offer->count, memory_order_relaxed);
    return count != 0 && count != LUGE_OFFER_TAKEN;
}

static bool take(luge_offer *offer, luge_worklist *stack)
{
    size_t count = atomic_load(&offer->count);
    if (count == 0 || count == LUGE_OFFER_TAKEN ||
        !atomic_compare_exchange_strong(&offer->count, &count, LUGE_OFFER_TAKEN)) {
        return false;
    }
    luge_worklist_reserve(stack, count);
    memcpy(stack->items + stack->count, offer->items, count * sizeof(void *));
    stack->count += count;
    atomic_store_explicit(&offer->count, 0, memory_order_release);
    return true;
}

/* The thief counts as working before it takes, or the owner could find its offer gone and be the
 * last to stop counting. */
static bool steal(luge_team *team, luge_offer *offer, luge_worklist *stack)
{
    atomic_fetch_add(&team->working, 1);
    if (take(offer, stack)) {
        return true;
    }
    atomic_fetch_sub(&team->working, 1);
    return false;
}

bool luge_team_join(luge_team *team, size_t worker, luge_worklist *stack)
{
    unsigned attempts = 0;
    while (atomic_load(&team->working) != 0) {
        for (size_t step = 1; step < team->size; step++) {
            luge_offer *offer = &team->offers[(worker + step) % team->size];
            if (is_open(offer) && steal(team, offer, stack)) {
                return true;
            }
        }
        luge_workers_relax(&attempts);
    }
    return false;
}

bool luge_team_refill(luge_team *team, size_t worker, luge_worklist *stack)
{
    if (take(&team->offers[worker], stack)) {
        return true;
    }
    atomic_fetch_sub(&team->working, 1);
    return luge_team_join(team, worker, stack);
}
