/* Reads LLVM's .llvm_stackmaps section.
 *
 * The same code makes two passes. The first has nowhere to store anything: it checks the section
 * and counts what is really there. Only then is memory allocated, for the second to fill. So no
 * count in the file ever sizes an allocation. */
#include "stackmaps/common.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    FORMAT_VERSION = 3,
    ALIGNMENT_BYTES = 8,
    HEADER_BYTES = 16,
    FUNCTION_BYTES = 24,
    CONSTANT_BYTES = 8,
    RECORD_HEADER_BYTES = 16,
    LOCATION_BYTES = 12,
    LIVE_OUT_HEADER_BYTES = 4,
    LIVE_OUT_BYTES = 4,
};

enum { RAW_REGISTER = 1, RAW_DIRECT, RAW_INDIRECT, RAW_CONSTANT, RAW_CONSTANT_INDEX };

/* A parsed section, with the arrays that it owns. They are NULL in the first pass. */
typedef struct storage {
    luge_stackmap stackmap;
    luge_stackmap_module *modules;
    luge_stackmap_function *functions;
    luge_stackmap_record *records;
    luge_location *locations;
    luge_live_out *live_outs;
    size_t location_count;
    size_t live_out_count;
} storage;

typedef struct parser {
    const uint8_t *bytes;
    size_t size_bytes;
    luge_byte_order order;
    size_t position;
    size_t constants_position; /* of the current module's pool */
    size_t constant_count;
    storage *out;
    bool stores;
    luge_stackmap_error *error;
} parser;

/* ---- Bytes ---- */

static inline uint64_t field(const parser *reader, size_t position, size_t width_bytes)
{
    uint64_t value = 0;
#pragma GCC unroll 8
    for (size_t index = 0; index < width_bytes; index++) {
        size_t next = reader->order == LUGE_BIG_ENDIAN ? index : width_bytes - 1 - index;
        value = value << 8 | reader->bytes[position + next];
    }
    return value;
}

/* Steps over `size_bytes`, whose fields may then be read. */
static bool take(parser *reader, uint64_t size_bytes, const char *what)
{
    size_t left_bytes = reader->size_bytes - reader->position;
    if (size_bytes > left_bytes) {
        return LUGE_STACKMAP_FAIL(reader->error, reader->position,
                                  "cut short in %s: %zu of %" PRIu64 " bytes are there", what,
                                  left_bytes, size_bytes);
    }
    reader->position += size_bytes;
    return true;
}

static bool take_padding(parser *reader)
{
    return take(reader, -reader->position % ALIGNMENT_BYTES, "a record's padding");
}

/* ---- Records ---- */

static bool read_pooled_constant(const parser *reader, size_t position, uint32_t index,
                                 int64_t *value)
{
    if (index >= reader->constant_count) {
        return LUGE_STACKMAP_FAIL(reader->error, position,
                                  "a location names constant %" PRIu32 ", but the pool holds %zu",
                                  index, reader->constant_count);
    }
    size_t constant_position = reader->constants_position + (size_t)index * CONSTANT_BYTES;
    *value = (int64_t)field(reader, constant_position, 8);
    return true;
}

/* kind:1 reserved:1 size:2 register:2 reserved:2 offset or constant:4 */
static bool read_location(const parser *reader, size_t position, luge_location *location)
{
    unsigned kind = reader->bytes[position];
    uint32_t operand = (uint32_t)field(reader, position + 8, 4);
    *location = (luge_location){.kind = LUGE_LOCATION_CONSTANT,
                                .size_bytes = (uint16_t)field(reader, position + 2, 2)};
    switch (kind) {
    case RAW_REGISTER:
    case RAW_DIRECT:
    case RAW_INDIRECT:
        location->kind = (luge_location_kind)(kind - RAW_REGISTER);
        location->dwarf_register = (uint16_t)field(reader, position + 4, 2);
        location->offset_bytes = (int32_t)operand;
        return true;
    case RAW_CONSTANT:
        location->value = (int32_t)operand;
        return true;
    case RAW_CONSTANT_INDEX:
        return read_pooled_constant(reader, position, operand, &location->value);
    default:
        return LUGE_STACKMAP_FAIL(reader->error, position, "unknown kind of location: %u", kind);
    }
}

static bool read_locations(parser *reader, size_t count)
{
    size_t start = reader->position;
    if (!take(reader, count * LOCATION_BYTES, "a record's locations")) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        luge_location location;
        if (!read_location(reader, start + index * LOCATION_BYTES, &location)) {
            return false;
        }
        if (reader->stores) {
            reader->out->locations[reader->out->location_count + index] = location;
        }
    }
    reader->out->location_count += count;
    return take_padding(reader);
}

/* padding:2 count:2, then for each register:2 reserved:1 size:1 */
static bool read_live_outs(parser *reader, uint16_t *count)
{
    if (!take(reader, LIVE_OUT_HEADER_BYTES, "a record's count of live-outs")) {
        return false;
    }
    size_t start = reader->position;
    *count = (uint16_t)field(reader, start - 2, 2);
    if (!take(reader, (uint64_t)*count * LIVE_OUT_BYTES, "a record's live-outs")) {
        return false;
    }
    for (size_t index = 0; reader->stores && index < *count; index++) {
        size_t position = start + index * LIVE_OUT_BYTES;
        reader->out->live_outs[reader->out->live_out_count + index] =
            (luge_live_out){(uint16_t)field(reader, position, 2), reader->bytes[position + 3]};
    }
    reader->out->live_out_count += *count;
    return take_padding(reader);
}

/* id:8 offset:4 reserved:2 location count:2, locations, live-outs */
static bool read_record(parser *reader)
{
    storage *out = reader->out;
    size_t start = reader->position;
    if (!take(reader, RECORD_HEADER_BYTES, "a record's header")) {
        return false;
    }
    luge_stackmap_record record = {
        .id = field(reader, start, 8),
        .offset_bytes = (uint32_t)field(reader, start + 8, 4),
        .location_count = (uint16_t)field(reader, start + 14, 2),
        .section_offset_bytes = start,
    };
    if (!read_locations(reader, record.location_count) ||
        !read_live_outs(reader, &record.live_out_count)) {
        return false;
    }
    if (reader->stores) {
        record.locations = &out->locations[out->location_count - record.location_count];
        record.live_outs = &out->live_outs[out->live_out_count - record.live_out_count];
        out->records[out->stackmap.record_count] = record;
    }
    out->stackmap.record_count++;
    return true;
}

/* ---- Modules ---- */

/* address:8 stack size:8 record count:8. Takes the function's records from `*records_left`. */
static bool read_function(parser *reader, size_t position, uint64_t *records_left)
{
    storage *out = reader->out;
    uint64_t count = field(reader, position + 16, 8);
    if (count > *records_left) {
        return LUGE_STACKMAP_FAIL(reader->error, position + 16,
                                  "a function claims %" PRIu64 " records, but the header leaves it "
                                  "%" PRIu64,
                                  count, *records_left);
    }
    *records_left -= count;
    size_t records_start = reader->position;
    for (uint64_t index = 0; index < count; index++) {
        if (!read_record(reader)) {
            return false;
        }
    }
    if (reader->stores) {
        out->functions[out->stackmap.function_count] = (luge_stackmap_function){
            .address = field(reader, position, 8),
            .stack_size_bytes = field(reader, position + 8, 8),
            .records = &out->records[out->stackmap.record_count - count],
            .record_count = count,
            .section_offset_bytes = position,
            .size_bytes = FUNCTION_BYTES + reader->position - records_start,
        };
    }
    out->stackmap.function_count++;
    return true;
}

static bool read_functions(parser *reader, size_t module_start, size_t count)
{
    uint64_t records_left = field(reader, module_start + 12, 4);
    for (size_t index = 0; index < count; index++) {
        size_t position = module_start + HEADER_BYTES + index * FUNCTION_BYTES;
        if (!read_function(reader, position, &records_left)) {
            return false;
        }
    }
    if (records_left != 0) {
        return LUGE_STACKMAP_FAIL(reader->error, module_start + 12,
                                  "the header counts %" PRIu64 " more records than the functions",
                                  records_left);
    }
    return true;
}

/* version:1 reserved:3 function count:4 constant count:4 record count:4, then those three lists */
static bool read_module(parser *reader)
{
    storage *out = reader->out;
    size_t start = reader->position;
    if (!take(reader, HEADER_BYTES, "a map's header")) {
        return false;
    }
    if (reader->bytes[start] != FORMAT_VERSION) {
        return LUGE_STACKMAP_FAIL(reader->error, start, "the map has version %u; only %d is read",
                                  reader->bytes[start], FORMAT_VERSION);
    }
    size_t function_count = field(reader, start + 4, 4);
    if (!take(reader, (uint64_t)function_count * FUNCTION_BYTES, "the list of functions")) {
        return false;
    }
    reader->constants_position = reader->position;
    reader->constant_count = field(reader, start + 8, 4);
    if (reader->stores) {
        out->modules[out->stackmap.module_count] =
            (luge_stackmap_module){&out->functions[out->stackmap.function_count], function_count};
    }
    out->stackmap.module_count++;
    return take(reader, (uint64_t)reader->constant_count * CONSTANT_BYTES, "the constant pool") &&
           read_functions(reader, start, function_count);
}

static bool read_section(parser reader, storage *out)
{
    reader.out = out;
    reader.stores = out->modules != NULL;
    while (reader.position < reader.size_bytes) {
        if (!read_module(&reader)) {
            return false;
        }
    }
    return true;
}

static bool make_room(storage *out, const storage *counted, luge_stackmap_error *error)
{
    const luge_stackmap *counts = &counted->stackmap;
    out->modules = luge_stackmap_allocate(counts->module_count, sizeof *out->modules, error);
    out->functions = luge_stackmap_allocate(counts->function_count, sizeof *out->functions, error);
    out->records = luge_stackmap_allocate(counts->record_count, sizeof *out->records, error);
    out->locations = luge_stackmap_allocate(counted->location_count, sizeof *out->locations, error);
    out->live_outs = luge_stackmap_allocate(counted->live_out_count, sizeof *out->live_outs, error);
    out->stackmap.modules = out->modules;
    out->stackmap.functions = out->functions;
    return out->modules != NULL && out->functions != NULL && out->records != NULL &&
           out->locations != NULL && out->live_outs != NULL;
}

luge_stackmap *luge_stackmap_parse(const void *bytes, size_t size_bytes, luge_byte_order order,
                                   luge_stackmap_error *error)
{
    parser reader = {.bytes = bytes, .size_bytes = size_bytes, .order = order, .error = error};
    storage counted = {0};
    if (!read_section(reader, &counted)) {
        return NULL;
    }
    storage *out = luge_stackmap_allocate(1, sizeof *out, error);
    if (out == NULL) {
        return NULL;
    }
    if (!make_room(out, &counted, error) || !read_section(reader, out)) {
        luge_stackmap_free(&out->stackmap);
        return NULL;
    }
    return &out->stackmap;
}

void luge_stackmap_free(luge_stackmap *stackmap)
{
    storage *owned = (storage *)stackmap;
    if (owned != NULL) {
        free(owned->modules);
        free(owned->functions);
        free(owned->records);
        free(owned->locations);
        free(owned->live_outs);
        free(owned);
    }
}
