#include "stackmaps/inspect/meaning.h"

#include "stackmaps/inspect/frames.h"

#include <stdlib.h>

const char *luge_role_name(luge_role role)
{
#define ROLE_NAME(NAME, shown) shown,
    static const char *const names[] = {LUGE_ROLES(ROLE_NAME)};
#undef ROLE_NAME
    return names[role];
}

static int compare_locations(const luge_location *left, const luge_location *right)
{
    const int64_t lefts[] = {left->kind, left->dwarf_register, left->offset_bytes, left->value,
                             left->size_bytes};
    const int64_t rights[] = {right->kind, right->dwarf_register, right->offset_bytes, right->value,
                              right->size_bytes};
    for (size_t index = 0; index < LUGE_COUNT_OF(lefts); index++) {
        if (lefts[index] != rights[index]) {
            return lefts[index] < rights[index] ? -1 : 1;
        }
    }
    return 0;
}

static int compare_values(const void *left_item, const void *right_item)
{
    const luge_recorded_value *left = left_item;
    const luge_recorded_value *right = right_item;
    if (left->role != right->role) {
        return left->role < right->role ? -1 : 1;
    }
    int order = compare_locations(left->location, right->location);
    return order == 0 && left->base != NULL ? compare_locations(left->base, right->base) : order;
}

static void add_values(luge_arena *arena, luge_meaning *meaning, luge_role role,
                       const luge_location *locations, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        LUGE_PUSH(arena, &meaning->values,
                  (luge_recorded_value){.role = role, .location = &locations[index]});
    }
}

static void add_pair(luge_arena *arena, luge_meaning *meaning, const luge_location *base,
                     const luge_location *derived)
{
    bool is_constant = base->kind == LUGE_LOCATION_CONSTANT;
    add_values(arena, meaning, is_constant ? LUGE_ROLE_CONSTANT : LUGE_ROLE_ROOT, base, 1);
    if (compare_locations(base, derived) != 0) {
        LUGE_PUSH(arena, &meaning->values,
                  (luge_recorded_value){LUGE_ROLE_DERIVED, derived, base, NULL});
    }
}

static void drop_repeats(luge_meaning *meaning)
{
    luge_recorded_value *values = meaning->values.items;
    if (meaning->values.count < 2) {
        return;
    }
    qsort(values, meaning->values.count, sizeof *values, compare_values);
    size_t kept = 1;
    for (size_t index = 1; index < meaning->values.count; index++) {
        if (compare_values(&values[kept - 1], &values[index]) != 0) {
            values[kept++] = values[index];
        }
    }
    meaning->values.count = kept;
}

bool luge_read_statepoint(const luge_binary *binary, const luge_mapped_function *function,
                          const luge_stackmap_record *record, luge_statepoint *statepoint)
{
    if (!luge_statepoint_view(record, statepoint)) {
        return false;
    }
    for (size_t index = 0; index < 2 * statepoint->pair_count; index++) {
        if (statepoint->pairs[index].kind == LUGE_LOCATION_REGISTER) {
            return luge_may_follow_call(binary, function, record->offset_bytes);
        }
    }
    return true;
}

void luge_meaning_decode(const luge_binary *binary, const luge_mapped_function *function,
                         const luge_stackmap_record *record, luge_meaning *meaning)
{
    luge_arena *arena = binary->arena;
    const luge_statepoint *statepoint = &meaning->statepoint;
    meaning->values.count = 0;
    meaning->is_statepoint = luge_read_statepoint(binary, function, record, &meaning->statepoint);
    if (!meaning->is_statepoint) {
        meaning->kind = record->live_out_count > 0 ? "patchpoint" : "stackmap";
        add_values(arena, meaning, LUGE_ROLE_VALUE, record->locations, record->location_count);
        return;
    }
    meaning->kind = "statepoint";
    for (size_t index = 0; index < statepoint->pair_count; index++) {
        add_pair(arena, meaning, &statepoint->pairs[2 * index], &statepoint->pairs[2 * index + 1]);
    }
    add_values(arena, meaning, LUGE_ROLE_ALLOCA, statepoint->allocas, statepoint->alloca_count);
    drop_repeats(meaning);
    add_values(arena, meaning, LUGE_ROLE_DEOPT, statepoint->deopt_values, statepoint->deopt_count);
}

/* Spells a slot so that equal slots compare equal. DWARF often counts from RBP where the map counts
 * from RSP; in a fixed frame RBP points at the top word. */
static luge_location comparable(const luge_binary *binary, const luge_mapped_function *function,
                                luge_location location)
{
    const luge_machine *machine = binary->machine;
    uint64_t frame_bytes = function->map->stack_size_bytes;
    int64_t from_stack_pointer = location.offset_bytes + (int64_t)(uint32_t)frame_bytes - 8;
    if (machine != NULL && machine->target == LUGE_TABLE_X86_64 && frame_bytes <= INT32_MAX &&
        location.kind == LUGE_LOCATION_INDIRECT &&
        location.dwarf_register == machine->frame_pointer) {
        location.dwarf_register = machine->stack_pointer;
        location.offset_bytes = (int32_t)from_stack_pointer;
    }
    location.size_bytes = 0;
    return location;
}

static const char *variable_in(const luge_binary *binary, const luge_mapped_function *function,
                               const luge_debug_scope *scope, const luge_recorded_value *value)
{
    luge_location wanted = *value->location;
    if (value->role == LUGE_ROLE_ALLOCA) {
        wanted.kind = LUGE_LOCATION_INDIRECT;
    }
    wanted = comparable(binary, function, wanted);
    for (size_t index = 0; index < scope->variables.count; index++) {
        luge_location found = comparable(binary, function, scope->variables.items[index].location);
        if (compare_locations(&wanted, &found) == 0) {
            return scope->variables.items[index].name;
        }
    }
    return NULL;
}

/* What Luge's compiler says of a record's pairs, or NULL. */
static const luge_root_names *find_root_names(const luge_binary *binary,
                                              const luge_mapped_function *function, uint64_t id,
                                              const luge_meaning *meaning)
{
    bool is_luge = function->place.address - binary->code_start < binary->code_size_bytes;
    if (!is_luge || !meaning->is_statepoint || id >= binary->root_names.count) {
        return NULL;
    }
    const luge_root_names *names = &binary->root_names.items[id];
    return names->count == meaning->statepoint.pair_count ? names : NULL;
}

static const char *root_name(const luge_root_names *names, const luge_statepoint *statepoint,
                             const luge_location *location)
{
    for (size_t index = 0; index < names->count; index++) {
        if (names->items[index][0] != '\0' &&
            compare_locations(location, &statepoint->pairs[2 * index + 1]) == 0) {
            return names->items[index];
        }
    }
    return NULL;
}

void luge_meaning_explain(const luge_binary *binary, const luge_mapped_function *function,
                          const luge_stackmap_record *record, luge_meaning *meaning)
{
    luge_meaning_decode(binary, function, record, meaning);
    /* A return address may belong to the next line, or even the next function. */
    luge_place place = luge_record_place(function, record);
    place.address -= meaning->is_statepoint && record->offset_bytes > 0 ? 1 : 0;
    meaning->source = luge_debug_line(binary->debug, place);
    luge_debug_scope_at(binary->debug, place, &meaning->scope);
    const luge_root_names *names = find_root_names(binary, function, record->id, meaning);
    for (size_t index = 0; index < meaning->values.count; index++) {
        luge_recorded_value *value = &meaning->values.items[index];
        value->variable = names != NULL ? root_name(names, &meaning->statepoint, value->location)
                                        : variable_in(binary, function, &meaning->scope, value);
    }
}
