/* Searches and decodes a root table. This is all that a running program needs, so it calls
 * nothing else. */
#include "stackmaps/table_format.h"

static luge_table_entry entry_of_row(const luge_table_header *header, size_t index)
{
    const uint8_t *bytes = luge_table_entries(header) + luge_table_row_place(header, index);
    return luge_table_entry_read(bytes, header->has_frame_sizes);
}

bool luge_table_find(const void *table, uint64_t code_offset_bytes, luge_table_entry *entry)
{
    luge_table_header header = luge_table_header_read(table);
    size_t low = 0;
    size_t high = header.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        uint64_t key = luge_table_row_key(&header, middle);
        if (key == code_offset_bytes) {
            *entry = entry_of_row(&header, middle);
            return true;
        }
        if (key < code_offset_bytes) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return false;
}

bool luge_table_next_root(luge_table_entry *entry, luge_frame_root *root)
{
    if (entry->run_bits == 0 && entry->runs_left > 0) {
        entry->runs_left--;
        entry->run_start = luge_slot_decode(luge_number_read(&entry->next));
        entry->run_bits = luge_number_read(&entry->next) << 1 | 1;
    }
    if (entry->run_bits != 0) {
        luge_frame_slot slot = entry->run_start;
        slot.offset_bytes += __builtin_ctzll(entry->run_bits) * LUGE_SLOT_BYTES;
        entry->run_bits &= entry->run_bits - 1;
        *root = (luge_frame_root){.slot = slot, .base = slot};
        return true;
    }
    if (entry->derived_left == 0) {
        return false;
    }
    entry->derived_left--;
    root->slot = luge_slot_decode(luge_number_read(&entry->next));
    root->base = luge_slot_decode(luge_number_read(&entry->next));
    root->is_derived = true;
    return true;
}

size_t luge_table_count(const void *table)
{
    return luge_table_header_read(table).count;
}

uint64_t luge_table_at(const void *table, size_t index, luge_table_entry *entry)
{
    luge_table_header header = luge_table_header_read(table);
    *entry = entry_of_row(&header, index);
    return luge_table_row_key(&header, index);
}

size_t luge_table_size_bytes(const void *table)
{
    luge_table_header header = luge_table_header_read(table);
    return (size_t)(luge_table_entries(&header) - (const uint8_t *)table) + header.entries_bytes;
}
