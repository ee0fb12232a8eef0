/* Counts a binary's safepoints and roots, and measures them in both formats. */
#include "stackmaps/inspect/meaning.h"
#include "stackmaps/inspect/report.h"
#include "stackmaps/table_format.h"

#include <stdlib.h>

static void count_statepoint(luge_map_stats *stats, const luge_meaning *meaning)
{
    size_t roots = 0;
    for (size_t index = 0; index < meaning->values.count; index++) {
        const luge_recorded_value *value = &meaning->values.items[index];
        size_t lanes =
            ((size_t)value->location->size_bytes + LUGE_SLOT_BYTES - 1) / LUGE_SLOT_BYTES;
        if (value->role == LUGE_ROLE_DERIVED) {
            stats->derived += lanes;
        } else if (luge_role_is_traced(value->role)) {
            roots += lanes;
        }
    }
    stats->statepoints++;
    stats->roots += roots;
    stats->most_roots = roots > stats->most_roots ? roots : stats->most_roots;
    stats->with_roots[roots < LUGE_ROOT_BUCKETS ? roots : LUGE_ROOT_BUCKETS - 1]++;
}

static void count_function(luge_map_report *report, const luge_binary *binary,
                           const luge_mapped_function *function, luge_meaning *meaning)
{
    const luge_stackmap_function *map = function->map;
    report->stats.functions++;
    report->stats.safepoints += map->record_count;
    for (size_t index = 0; index < map->record_count; index++) {
        luge_meaning_decode(binary, function, &map->records[index], meaning);
        if (meaning->is_statepoint) {
            count_statepoint(&report->stats, meaning);
        }
    }
}

/* ---- A table built to be measured ---- */

/* For each section, what to add to an address in it to get an offset in the code. An object's
 * sections are laid end to end; a linked file's code starts at its first mapped function. */
static uint64_t *lay_out(const luge_binary *binary)
{
    uint64_t *shifts = LUGE_NEW_MANY(binary->arena, uint64_t, binary->section_count);
    uint64_t total_bytes = 0;
    for (size_t index = 0; luge_is_object(binary) && index < binary->code.count; index++) {
        shifts[binary->code.items[index].index] = total_bytes;
        total_bytes += binary->code.items[index].size_bytes;
    }
    uint64_t lowest = UINT64_MAX;
    for (size_t index = 0; index < binary->functions.count; index++) {
        uint64_t address = binary->functions.items[index].place.address;
        lowest = address < lowest ? address : lowest;
    }
    shifts[0] = -lowest;
    return shifts;
}

/* Adds each record that a table can describe, and passes over the others. */
static void add_records(luge_table_builder *builder, const luge_stackmap_function *map,
                        uint64_t code_offset_bytes)
{
    for (size_t index = 0; index < map->record_count; index++) {
        luge_stackmap_function single = *map;
        single.records = &map->records[index];
        single.record_count = 1;
        luge_stackmap_error refusal;
        luge_table_builder_add(builder, &single, code_offset_bytes, &refusal);
    }
}

/* Returns NULL if there can be no table, as when two records disagree about one address. */
static uint8_t *build_table(const luge_binary *binary)
{
    luge_table_builder *builder = luge_table_builder_new(binary->machine->target);
    if (builder == NULL) {
        return NULL;
    }
    const uint64_t *shifts = lay_out(binary);
    for (size_t index = 0; index < binary->functions.count; index++) {
        const luge_mapped_function *function = &binary->functions.items[index];
        if (function->is_selected && function->place.section < binary->section_count) {
            add_records(builder, function->map,
                        function->place.address + shifts[function->place.section]);
        }
    }
    size_t size_bytes = 0;
    luge_stackmap_error cause;
    uint8_t *table = luge_table_builder_finish(builder, &size_bytes, &cause);
    luge_table_builder_free(builder);
    return table;
}

static void count_table(luge_map_stats *stats, const uint8_t *table)
{
    if (table != NULL && luge_table_count(table) > 0) {
        stats->table_bytes += luge_table_size_bytes(table);
        stats->table_safepoints += luge_table_count(table);
    }
}

static void measure_table(luge_map_report *report, const luge_binary *binary)
{
    if (binary->table != NULL && report->options->function == NULL) {
        report->stats.table_is_real = true;
        count_table(&report->stats, binary->table);
    } else if (binary->machine != NULL) {
        uint8_t *table = build_table(binary);
        count_table(&report->stats, table);
        free(table);
    }
}

void luge_count_binary(luge_map_report *report, const luge_binary *binary)
{
    luge_meaning meaning = {0};
    size_t selected_bytes = 0;
    for (size_t index = 0; index < binary->functions.count; index++) {
        const luge_mapped_function *function = &binary->functions.items[index];
        if (function->is_selected) {
            count_function(report, binary, function, &meaning);
            selected_bytes += function->map->size_bytes;
        }
    }
    report->stats.maps += binary->modules.count;
    report->stats.llvm_bytes +=
        report->options->function == NULL ? binary->llvm_bytes : selected_bytes;
    measure_table(report, binary);
}
