/* Writes a root table. Each safepoint's entry is encoded as it is added; at the end, sorting by
 * those bytes finds the equal ones, and sorting by return address gives the index. */
#include "stackmaps/frame_roots.h"
#include "stackmaps/table_format.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct safepoint {
    uint64_t key;
    size_t record_offset_bytes;
    size_t encoded_offset_bytes; /* of its own copy of its entry */
    size_t size_bytes;
    const uint8_t *entry; /* that copy, once the copies have stopped moving */
    size_t place;         /* of the shared copy, among the table's entries */
} safepoint;

struct luge_table_builder {
    luge_table_target target;
    luge_stackmap_vector safepoints;
    luge_stackmap_vector encoded; /* bytes */
    luge_stackmap_vector roots;   /* of the record being added */
};

/* ---- Bytes ---- */

/* After a failure, further writes do nothing. */
typedef struct writer {
    luge_stackmap_vector *bytes;
    luge_stackmap_error *error;
    bool failed;
} writer;

static void write_bytes(writer *out, const void *bytes, size_t size_bytes)
{
    out->failed =
        out->failed || !luge_stackmap_append(out->bytes, bytes, size_bytes, 1, out->error);
}

static void write_field(writer *out, uint64_t value, size_t width_bytes)
{
    for (size_t index = 0; index < width_bytes; index++) {
        uint8_t byte = (uint8_t)(value >> (8 * index));
        write_bytes(out, &byte, 1);
    }
}

static void write_number(writer *out, uint64_t number)
{
    for (; number >= LUGE_NUMBER_CONTINUES; number >>= LUGE_NUMBER_DIGIT_BITS) {
        write_field(out, number | LUGE_NUMBER_CONTINUES, 1);
    }
    write_field(out, number, 1);
}

static size_t width_of(uint64_t largest)
{
    size_t width_bytes = 1;
    while ((largest >>= 8) != 0) {
        width_bytes++;
    }
    return width_bytes;
}

/* ---- Entries ---- */

/* A gap of more slots than this costs more as zero bits than as a new run. */
enum { RUN_MAX_GAP_SLOTS = 3 * LUGE_NUMBER_DIGIT_BITS };

static int64_t slots_between(const luge_frame_root *low, const luge_frame_root *high)
{
    return ((int64_t)high->slot.offset_bytes - low->slot.offset_bytes) / LUGE_SLOT_BYTES;
}

/* Returns the index after the run that starts at `start`. */
static size_t run_end(const luge_frame_root *roots, size_t start, size_t count)
{
    size_t end = start + 1;
    while (end < count && roots[end].slot.from == roots[start].slot.from &&
           slots_between(&roots[start], &roots[end]) < LUGE_RUN_MAX_SLOTS &&
           slots_between(&roots[end - 1], &roots[end]) <= RUN_MAX_GAP_SLOTS) {
        end++;
    }
    return end;
}

static size_t count_runs(const luge_frame_root *roots, size_t count)
{
    size_t run_count = 0;
    for (size_t start = 0; start < count; start = run_end(roots, start, count)) {
        run_count++;
    }
    return run_count;
}

static void write_runs(writer *out, const luge_frame_root *roots, size_t count)
{
    for (size_t start = 0; start < count;) {
        size_t end = run_end(roots, start, count);
        uint64_t bits = 0;
        for (size_t index = start; index < end; index++) {
            bits |= UINT64_C(1) << slots_between(&roots[start], &roots[index]);
        }
        write_number(out, luge_slot_encode(roots[start].slot));
        write_number(out, bits >> 1);
        start = end;
    }
}

static void write_roots(writer *out, const luge_frame_root *roots, size_t count)
{
    size_t reference_count = 0;
    while (reference_count < count && !roots[reference_count].is_derived) {
        reference_count++;
    }
    size_t derived_count = count - reference_count;
    write_number(out, 2 * count_runs(roots, reference_count) + (derived_count > 0));
    if (derived_count > 0) {
        write_number(out, derived_count);
    }
    write_runs(out, roots, reference_count);
    for (size_t index = reference_count; index < count; index++) {
        write_number(out, luge_slot_encode(roots[index].slot));
        write_number(out, luge_slot_encode(roots[index].base));
    }
}

static bool add_record(luge_table_builder *builder, const luge_stackmap_record *record,
                       uint64_t code_offset_bytes, uint64_t stack_size_bytes,
                       luge_stackmap_error *error)
{
    safepoint added = {.key = code_offset_bytes + record->offset_bytes,
                       .record_offset_bytes = record->section_offset_bytes,
                       .encoded_offset_bytes = builder->encoded.count};
    if (added.key < code_offset_bytes) {
        return LUGE_STACKMAP_FAIL(error, added.record_offset_bytes,
                                  "a return address lies past the end of the address space");
    }
    writer out = {.bytes = &builder->encoded, .error = error};
    if (builder->target == LUGE_TABLE_AARCH64) {
        if (stack_size_bytes % LUGE_SLOT_BYTES != 0) {
            return LUGE_STACKMAP_FAIL(error, added.record_offset_bytes,
                                      "the frame has no fixed size in words, which a walk on "
                                      "AArch64 needs: it is realigned or has a variable alloca");
        }
        write_number(&out, stack_size_bytes / LUGE_SLOT_BYTES);
    }
    if (!luge_frame_roots_list(record, builder->target, &builder->roots, error)) {
        return false;
    }
    write_roots(&out, builder->roots.items, builder->roots.count);
    added.size_bytes = builder->encoded.count - added.encoded_offset_bytes;
    return !out.failed &&
           luge_stackmap_append(&builder->safepoints, &added, 1, sizeof added, error);
}

/* ---- The table ---- */

static int compare_entries(const void *left_item, const void *right_item)
{
    const safepoint *left = left_item;
    const safepoint *right = right_item;
    if (left->size_bytes != right->size_bytes) {
        return left->size_bytes < right->size_bytes ? -1 : 1;
    }
    return memcmp(left->entry, right->entry, left->size_bytes);
}

static int compare_keys(const void *left_item, const void *right_item)
{
    const safepoint *left = left_item;
    const safepoint *right = right_item;
    return (left->key > right->key) - (left->key < right->key);
}

/* Writes each distinct entry once, and gives every safepoint its place. */
static bool share_entries(luge_table_builder *builder, writer *out)
{
    safepoint *safepoints = builder->safepoints.items;
    const uint8_t *encoded = builder->encoded.items;
    for (size_t index = 0; index < builder->safepoints.count; index++) {
        safepoints[index].entry = encoded + safepoints[index].encoded_offset_bytes;
    }
    luge_stackmap_sort(&builder->safepoints, sizeof *safepoints, compare_entries);
    for (size_t index = 0; index < builder->safepoints.count; index++) {
        safepoint *current = &safepoints[index];
        if (index == 0 || compare_entries(current - 1, current) != 0) {
            write_bytes(out, current->entry, current->size_bytes);
        }
        current->place = out->bytes->count - current->size_bytes;
    }
    return !out->failed;
}

/* Sorts by return address, keeping one of the copies that a linker leaves of a COMDAT function. */
static bool order_rows(luge_stackmap_vector *vector, luge_stackmap_error *error)
{
    luge_stackmap_sort(vector, sizeof(safepoint), compare_keys);
    safepoint *rows = vector->items;
    size_t kept = 0;
    for (size_t index = 0; index < vector->count; index++) {
        if (kept == 0 || rows[kept - 1].key != rows[index].key) {
            rows[kept++] = rows[index];
        } else if (rows[kept - 1].place != rows[index].place) {
            return LUGE_STACKMAP_FAIL(error, rows[index].record_offset_bytes,
                                      "two records disagree about the return address 0x%" PRIx64,
                                      rows[index].key);
        }
    }
    vector->count = kept;
    return true;
}

static bool write_table(const luge_table_builder *builder, const luge_stackmap_vector *entries,
                        writer *out)
{
    const safepoint *rows = builder->safepoints.items;
    size_t count = builder->safepoints.count;
    size_t key_bytes = width_of(count > 0 ? rows[count - 1].key : 0);
    size_t place_bytes = width_of(count > 0 ? entries->count - 1 : 0);
    size_t flags = builder->target == LUGE_TABLE_AARCH64 ? LUGE_TABLE_HAS_FRAME_SIZES : 0;
    write_field(out, LUGE_TABLE_VERSION, 1);
    write_field(out, flags | (place_bytes - 1) << LUGE_TABLE_WIDTH_BITS | (key_bytes - 1), 1);
    write_number(out, count);
    write_number(out, entries->count);
    for (size_t index = 0; index < count; index++) {
        write_field(out, rows[index].key, key_bytes);
        write_field(out, rows[index].place, place_bytes);
    }
    write_bytes(out, entries->items, entries->count);
    return !out->failed;
}

luge_table_builder *luge_table_builder_new(luge_table_target target)
{
    luge_table_builder *builder = calloc(1, sizeof *builder);
    if (builder != NULL) {
        builder->target = target;
    }
    return builder;
}

bool luge_table_builder_add(luge_table_builder *builder, const luge_stackmap_function *function,
                            uint64_t code_offset_bytes, luge_stackmap_error *error)
{
    size_t count_before = builder->safepoints.count;
    for (size_t index = 0; index < function->record_count; index++) {
        if (!add_record(builder, &function->records[index], code_offset_bytes,
                        function->stack_size_bytes, error)) {
            builder->safepoints.count = count_before;
            return false;
        }
    }
    return true;
}

uint8_t *luge_table_builder_finish(luge_table_builder *builder, size_t *size_bytes,
                                   luge_stackmap_error *error)
{
    luge_stackmap_vector entries = {0};
    luge_stackmap_vector table = {0};
    bool written = share_entries(builder, &(writer){.bytes = &entries, .error = error}) &&
                   order_rows(&builder->safepoints, error) &&
                   write_table(builder, &entries, &(writer){.bytes = &table, .error = error});
    free(entries.items);
    if (!written) {
        free(table.items);
        return NULL;
    }
    *size_bytes = table.count;
    return table.items;
}

void luge_table_builder_free(luge_table_builder *builder)
{
    if (builder != NULL) {
        free(builder->safepoints.items);
        free(builder->encoded.items);
        free(builder->roots.items);
        free(builder);
    }
}
