/* Checks a table from an untrusted file. Each part is first skimmed with bounds checks, and only
 * then given to the trusting decoder, to check what it means. */
#include "stackmaps/common.h"
#include "stackmaps/table_format.h"

#include <stdlib.h>

typedef struct validator {
    const uint8_t *table;
    const uint8_t *next;
    const uint8_t *end;
    luge_table_header header;
    bool *starts_entry;              /* for each byte of the entries */
    luge_stackmap_vector references; /* the current entry's luge_frame_slot items */
    luge_stackmap_error *error;
} validator;

static bool refuse(const validator *check, const uint8_t *place, const char *cause)
{
    return LUGE_STACKMAP_FAIL(check->error, (size_t)(place - check->table), "%s", cause);
}

/* ---- Bounds ---- */

static bool skim_number(validator *check, uint64_t limit, uint64_t *number)
{
    const uint8_t *start = check->next;
    const uint8_t *last = start;
    while (last < check->end && *last >= LUGE_NUMBER_CONTINUES) {
        last++;
    }
    if (last == check->end) {
        return refuse(check, start, "cut short in a number");
    }
    ptrdiff_t length_bytes = last - start + 1;
    if (length_bytes > LUGE_NUMBER_MAX_BYTES ||
        (length_bytes == LUGE_NUMBER_MAX_BYTES && *last > 1)) {
        return refuse(check, start, "a number has more than 64 bits");
    }
    *number = luge_number_read(&check->next);
    return *number <= limit || refuse(check, start, "a number is too large for its field");
}

static bool skim_slot(validator *check, luge_frame_slot *slot)
{
    uint64_t limit = luge_slot_encode((luge_frame_slot){LUGE_SLOT_FP, INT32_MIN});
    uint64_t number;
    if (!skim_number(check, limit, &number)) {
        return false;
    }
    *slot = luge_slot_decode(number);
    return true;
}

static bool skim_run(validator *check)
{
    luge_frame_slot start;
    if (!skim_slot(check, &start)) {
        return false;
    }
    int64_t room_slots = ((int64_t)INT32_MAX - start.offset_bytes) / LUGE_SLOT_BYTES;
    int64_t bit_count = room_slots < LUGE_RUN_MAX_SLOTS ? room_slots : LUGE_RUN_MAX_SLOTS - 1;
    uint64_t bits;
    return skim_number(check, (UINT64_C(1) << bit_count) - 1, &bits);
}

static bool skim_entry(validator *check)
{
    uint64_t frame_words;
    uint64_t counts;
    uint64_t derived_count = 0;
    if ((check->header.has_frame_sizes &&
         !skim_number(check, UINT64_MAX / LUGE_SLOT_BYTES, &frame_words)) ||
        !skim_number(check, UINT32_MAX, &counts) ||
        (counts % 2 != 0 && !skim_number(check, UINT32_MAX, &derived_count))) {
        return false;
    }
    for (uint64_t index = 0; index < counts / 2; index++) {
        if (!skim_run(check)) {
            return false;
        }
    }
    for (uint64_t index = 0; index < 2 * derived_count; index++) {
        luge_frame_slot slot;
        if (!skim_slot(check, &slot)) {
            return false;
        }
    }
    return true;
}

static bool skim_header(validator *check)
{
    if (check->end - check->table < LUGE_TABLE_FIXED_BYTES) {
        return refuse(check, check->table, "cut short in the header");
    }
    if (check->table[0] != LUGE_TABLE_VERSION || (check->table[1] & LUGE_TABLE_RESERVED) != 0) {
        return refuse(check, check->table, "the table has an unknown version");
    }
    check->next = check->table + LUGE_TABLE_FIXED_BYTES;
    uint64_t count;
    uint64_t entries_bytes;
    if (!skim_number(check, SIZE_MAX, &count) || !skim_number(check, SIZE_MAX, &entries_bytes)) {
        return false;
    }
    check->header = luge_table_header_read(check->table);
    if (count > (size_t)(check->end - check->next) / check->header.row_bytes) {
        return refuse(check, check->next, "cut short in the index");
    }
    check->next = luge_table_entries(&check->header);
    if (entries_bytes > (size_t)(check->end - check->next)) {
        return refuse(check, check->next, "cut short in the entries");
    }
    check->end = check->next + entries_bytes;
    return true;
}

/* ---- Meaning ---- */

static int compare_slots(const void *left, const void *right)
{
    return luge_slot_compare(*(const luge_frame_slot *)left, *(const luge_frame_slot *)right);
}

static bool is_reference(const validator *check, luge_frame_slot slot)
{
    const luge_stackmap_vector *slots = &check->references;
    return slots->count > 0 &&
           bsearch(&slot, slots->items, slots->count, sizeof slot, compare_slots) != NULL;
}

static bool check_root(validator *check, const uint8_t *entry, const luge_frame_root *root)
{
    if (!root->is_derived) {
        return luge_stackmap_append(&check->references, &root->slot, 1, sizeof root->slot,
                                    check->error);
    }
    if (is_reference(check, root->slot)) {
        return refuse(check, entry, "a slot is both a reference and a derived pointer");
    }
    return is_reference(check, root->base) ||
           refuse(check, entry, "a derived pointer's base is not a root");
}

static bool check_entry(validator *check, const uint8_t *start)
{
    luge_table_entry entry = luge_table_entry_read(start, check->header.has_frame_sizes);
    luge_frame_root previous = {0};
    luge_frame_root root;
    check->references.count = 0;
    for (bool first = true; luge_table_next_root(&entry, &root); first = false) {
        if (!first && previous.is_derived == root.is_derived &&
            luge_slot_compare(previous.slot, root.slot) >= 0) {
            return refuse(check, start, "an entry's slots repeat or are out of order");
        }
        if (!check_root(check, start, &root)) {
            return false;
        }
        previous = root;
    }
    return true;
}

static bool check_entries(validator *check)
{
    const uint8_t *entries = check->next;
    while (check->next < check->end) {
        const uint8_t *start = check->next;
        check->starts_entry[start - entries] = true;
        if (!skim_entry(check) || !check_entry(check, start)) {
            return false;
        }
    }
    return true;
}

static bool check_rows(const validator *check)
{
    const luge_table_header *header = &check->header;
    for (size_t index = 0; index < header->count; index++) {
        const uint8_t *row = header->rows + index * header->row_bytes;
        uint64_t place = luge_table_row_place(header, index);
        if (place >= header->entries_bytes || !check->starts_entry[place]) {
            return refuse(check, row, "a row of the index points at no entry");
        }
        if (index > 0 &&
            luge_table_row_key(header, index - 1) >= luge_table_row_key(header, index)) {
            return refuse(check, row, "the index is out of order");
        }
    }
    return true;
}

bool luge_table_validate(const void *bytes, size_t size_bytes, luge_stackmap_error *error)
{
    if (size_bytes == 0) {
        return LUGE_STACKMAP_FAIL(error, 0, "the table is empty");
    }
    validator check = {.table = bytes, .end = (const uint8_t *)bytes + size_bytes, .error = error};
    if (!skim_header(&check)) {
        return false;
    }
    check.starts_entry = luge_stackmap_allocate(check.header.entries_bytes, sizeof(bool), error);
    bool valid = check.starts_entry != NULL && check_entries(&check) && check_rows(&check);
    free(check.starts_entry);
    free(check.references.items);
    return valid;
}
