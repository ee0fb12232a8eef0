/* The layout of a root table, shared by its writer and its readers.
 *
 *     table    version:byte  widths:byte  safepoint count:n  size of the entries:n
 *              index row...  entry...
 *     row      return address's offset, then its entry's offset among the entries; both are
 *              little-endian and as wide as `widths` says. Rows are sorted.
 *     entry    [frame size in words:n]  2 * run count + (1 if anything is derived):n
 *              [derived count:n]  run...  derived...
 *     run      slot:n  bits:n      the slot is a root; bit i says that the slot i + 1 above is too
 *     derived  slot:n  base's slot:n
 *
 * An n is an unsigned LEB128 number. A slot is 2 * zigzag(offset in words) + its register. */
#ifndef LUGE_STACKMAPS_TABLE_FORMAT_H
#define LUGE_STACKMAPS_TABLE_FORMAT_H

#include "stackmaps/include/luge/stackmap.h"

enum {
    LUGE_TABLE_VERSION = 1,
    LUGE_TABLE_FIXED_BYTES = 2, /* version and widths */

    /* The widths byte: each width, less one, takes three bits, the key's first. */
    LUGE_TABLE_WIDTH_BITS = 3,
    LUGE_TABLE_WIDTH_MASK = 7,
    LUGE_TABLE_HAS_FRAME_SIZES = 0x40,
    LUGE_TABLE_RESERVED = 0x80,

    LUGE_NUMBER_DIGIT_BITS = 7,
    LUGE_NUMBER_CONTINUES = 0x80,
    LUGE_NUMBER_MAX_BYTES = 10,

    LUGE_SLOT_BYTES = 8,
    LUGE_RUN_MAX_SLOTS = 64,
};

/* A table's header, decoded. */
typedef struct luge_table_header {
    size_t count;
    size_t key_bytes;
    size_t row_bytes;
    size_t entries_bytes;
    bool has_frame_sizes;
    const uint8_t *rows;
} luge_table_header;

/* Reads a number that is known to be well formed, and advances `*next`. */
static inline uint64_t luge_number_read(const uint8_t **next)
{
    uint64_t number = 0;
    for (unsigned shift = 0;; shift += LUGE_NUMBER_DIGIT_BITS) {
        uint8_t byte = *(*next)++;
        number |= (uint64_t)(byte & (LUGE_NUMBER_CONTINUES - 1)) << shift;
        if (byte < LUGE_NUMBER_CONTINUES) {
            return number;
        }
    }
}

/* Reads a little-endian field of `width_bytes`. */
static inline uint64_t luge_field_read(const uint8_t *field, size_t width_bytes)
{
    uint64_t value = 0;
    for (size_t index = 0; index < width_bytes; index++) {
        value |= (uint64_t)field[index] << (8 * index);
    }
    return value;
}

/* Decodes a header whose two numbers are known to be well formed. */
static inline luge_table_header luge_table_header_read(const uint8_t *table)
{
    size_t widths = table[1];
    luge_table_header header = {
        .key_bytes = (widths & LUGE_TABLE_WIDTH_MASK) + 1,
        .has_frame_sizes = (widths & LUGE_TABLE_HAS_FRAME_SIZES) != 0,
        .rows = table + LUGE_TABLE_FIXED_BYTES,
    };
    size_t place_bytes = (widths >> LUGE_TABLE_WIDTH_BITS & LUGE_TABLE_WIDTH_MASK) + 1;
    header.row_bytes = header.key_bytes + place_bytes;
    header.count = luge_number_read(&header.rows);
    header.entries_bytes = luge_number_read(&header.rows);
    return header;
}

/* The return address's offset in the row at `index`. */
static inline uint64_t luge_table_row_key(const luge_table_header *header, size_t index)
{
    return luge_field_read(header->rows + index * header->row_bytes, header->key_bytes);
}

/* The entry's offset in the row at `index`. */
static inline uint64_t luge_table_row_place(const luge_table_header *header, size_t index)
{
    const uint8_t *row = header->rows + index * header->row_bytes;
    return luge_field_read(row + header->key_bytes, header->row_bytes - header->key_bytes);
}

/* Where the entries start. */
static inline const uint8_t *luge_table_entries(const luge_table_header *header)
{
    return header->rows + header->count * header->row_bytes;
}

/* Decodes the start of the well-formed entry at `bytes`. */
static inline luge_table_entry luge_table_entry_read(const uint8_t *bytes, bool has_frame_size)
{
    luge_table_entry entry = {.next = bytes};
    if (has_frame_size) {
        entry.frame_size_bytes = luge_number_read(&entry.next) * LUGE_SLOT_BYTES;
    }
    uint64_t counts = luge_number_read(&entry.next);
    entry.runs_left = counts / 2;
    entry.derived_left = counts % 2 != 0 ? luge_number_read(&entry.next) : 0;
    return entry;
}

/* The number that stands for `slot`. */
static inline uint64_t luge_slot_encode(luge_frame_slot slot)
{
    int64_t words = slot.offset_bytes / LUGE_SLOT_BYTES;
    uint64_t zigzag = (uint64_t)(words < 0 ? -2 * words - 1 : 2 * words);
    return 2 * zigzag + slot.from;
}

/* The slot that `number` stands for. Its offset must fit. */
static inline luge_frame_slot luge_slot_decode(uint64_t number)
{
    int32_t half = (int32_t)(number / 4);
    int32_t words = number / 2 % 2 != 0 ? -half - 1 : half;
    return (luge_frame_slot){(luge_slot_register)(number % 2), words * LUGE_SLOT_BYTES};
}

/* Orders slots by register and then by offset, as strcmp would. */
static inline int luge_slot_compare(luge_frame_slot left, luge_frame_slot right)
{
    if (left.from != right.from) {
        return left.from < right.from ? -1 : 1;
    }
    return (left.offset_bytes > right.offset_bytes) - (left.offset_bytes < right.offset_bytes);
}

#endif
