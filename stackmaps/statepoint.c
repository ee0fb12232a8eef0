/* Groups a record's locations as a statepoint lays them out:
 *
 *     convention  flags  deopt count  deopt value...  (base derived)...  alloca...
 *
 * Nothing counts the pairs or the allocas, but only an alloca is Direct. */
#include "stackmaps/include/luge/stackmap.h"

enum {
    LEADING_CONSTANTS = 3,
    MAX_CALLING_CONVENTION = 1023,
    KNOWN_FLAGS = 3, /* GC transition, and deopt values live in */
};

static bool is_constant_up_to(const luge_location *location, size_t limit)
{
    return location->kind == LUGE_LOCATION_CONSTANT && (uint64_t)location->value <= limit;
}

static bool starts_like_statepoint(const luge_stackmap_record *record)
{
    return record->location_count >= LEADING_CONSTANTS && record->live_out_count == 0 &&
           is_constant_up_to(&record->locations[0], MAX_CALLING_CONVENTION) &&
           is_constant_up_to(&record->locations[1], KNOWN_FLAGS) &&
           is_constant_up_to(&record->locations[2],
                             (size_t)record->location_count - LEADING_CONSTANTS);
}

bool luge_statepoint_view(const luge_stackmap_record *record, luge_statepoint *statepoint)
{
    if (!starts_like_statepoint(record)) {
        return false;
    }
    const luge_location *locations = record->locations;
    size_t deopt_count = (size_t)locations[2].value;
    size_t pairs_start = LEADING_CONSTANTS + deopt_count;
    size_t pairs_end = record->location_count;
    while (pairs_end > pairs_start && locations[pairs_end - 1].kind == LUGE_LOCATION_DIRECT) {
        pairs_end--;
    }
    *statepoint = (luge_statepoint){
        .calling_convention = (uint64_t)locations[0].value,
        .flags = (uint64_t)locations[1].value,
        .deopt_values = &locations[LEADING_CONSTANTS],
        .deopt_count = deopt_count,
        .pairs = &locations[pairs_start],
        .pair_count = (pairs_end - pairs_start) / 2,
        .allocas = &locations[pairs_end],
        .alloca_count = record->location_count - pairs_end,
    };
    return (pairs_end - pairs_start) % 2 == 0;
}
