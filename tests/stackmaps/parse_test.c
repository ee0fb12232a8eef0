/* The parser and the statepoint view, on sections that are written here byte by byte. */
#include <luge/stackmap.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { REGISTER = 1, DIRECT, INDIRECT, CONSTANT, CONSTANT_INDEX };

/* Where things are in the module that put_module writes. */
enum {
    FIRST_FUNCTION_AT = 16,
    FIRST_RECORD_AT = 72,
    FIRST_LOCATION_AT = 88,
    SECOND_RECORD_AT = 168,
    MODULE_BYTES = 192,
};

typedef struct section {
    luge_byte_order order;
    uint8_t bytes[2 * MODULE_BYTES];
    size_t size_bytes;
} section;

static void put(section *out, uint64_t value, size_t width_bytes)
{
    for (size_t index = 0; index < width_bytes; index++) {
        size_t shift = out->order == LUGE_BIG_ENDIAN ? width_bytes - 1 - index : index;
        out->bytes[out->size_bytes++] = (uint8_t)(value >> (8 * shift));
    }
}

static void put_padding(section *out)
{
    put(out, 0, -out->size_bytes % 8);
}

static void put_function(section *out, uint64_t address, uint64_t stack_size_bytes)
{
    put(out, address, 8);
    put(out, stack_size_bytes, 8);
    put(out, 1, 8);
}

static void put_record_header(section *out, uint64_t id, uint32_t offset_bytes, uint16_t locations)
{
    put(out, id, 8);
    put(out, offset_bytes, 4);
    put(out, 0, 2);
    put(out, locations, 2);
}

static void put_location(section *out, uint8_t kind, uint16_t size_bytes, uint16_t dwarf_register,
                         int32_t operand)
{
    put(out, kind, 1);
    put(out, 0, 1);
    put(out, size_bytes, 2);
    put(out, dwarf_register, 2);
    put(out, 0, 2);
    put(out, (uint32_t)operand, 4);
}

/* Ends a record, with live-outs numbered from 3. */
static void put_live_outs(section *out, uint16_t count)
{
    put_padding(out);
    put(out, 0, 2);
    put(out, count, 2);
    for (unsigned index = 0; index < count; index++) {
        put(out, 3 + index, 2);
        put(out, 0, 1);
        put(out, 16, 1);
    }
    put_padding(out);
}

/* Two functions with a record each: one with every kind of location, and one with nothing. */
static void put_module(section *out, int64_t pooled)
{
    put(out, 3, 1);
    put(out, 0, 3);
    put(out, 2, 4);
    put(out, 1, 4);
    put(out, 2, 4);
    put_function(out, 0x1122334455667788, 24);
    put_function(out, 0x2000, LUGE_STACK_SIZE_DYNAMIC);
    put(out, (uint64_t)pooled, 8);
    put_record_header(out, UINT64_MAX, 0x01020304, 5);
    put_location(out, REGISTER, 4, 0x102, 0);
    put_location(out, DIRECT, 8, 6, -8);
    put_location(out, INDIRECT, 0x120, 7, 70000);
    put_location(out, CONSTANT, 8, 0, -7);
    put_location(out, CONSTANT_INDEX, 8, 0, 0);
    put_live_outs(out, 2);
    put_record_header(out, 9, 5, 0);
    put_live_outs(out, 0);
}

static section two_modules(luge_byte_order order)
{
    section made = {.order = order};
    put_module(&made, INT64_MIN);
    put_module(&made, 77);
    assert_int_equal(made.size_bytes, 2 * MODULE_BYTES);
    return made;
}

/* Parses a copy of exactly `size_bytes`, so that a sanitizer sees any read past the end. */
static luge_stackmap *parse(const section *input, size_t size_bytes, luge_stackmap_error *error)
{
    uint8_t *copy = malloc(size_bytes > 0 ? size_bytes : 1);
    memcpy(copy, input->bytes, size_bytes);
    luge_stackmap *maps = luge_stackmap_parse(copy, size_bytes, input->order, error);
    free(copy);
    return maps;
}

static void expect_location(const luge_location *found, luge_location expected)
{
    assert_int_equal(found->kind, expected.kind);
    assert_int_equal(found->size_bytes, expected.size_bytes);
    assert_int_equal(found->dwarf_register, expected.dwarf_register);
    assert_int_equal(found->offset_bytes, expected.offset_bytes);
    assert_int_equal(found->value, expected.value);
}

static void expect_full_record(const luge_stackmap_record *record, int64_t pooled)
{
    assert_int_equal(record->id, UINT64_MAX);
    assert_int_equal(record->offset_bytes, 0x01020304);
    assert_int_equal(record->location_count, 5);
    expect_location(&record->locations[0], (luge_location){0, 0, 4, 0x102, LUGE_LOCATION_REGISTER});
    expect_location(&record->locations[1], (luge_location){0, -8, 8, 6, LUGE_LOCATION_DIRECT});
    expect_location(&record->locations[2],
                    (luge_location){0, 70000, 0x120, 7, LUGE_LOCATION_INDIRECT});
    expect_location(&record->locations[3], (luge_location){-7, 0, 8, 0, LUGE_LOCATION_CONSTANT});
    expect_location(&record->locations[4],
                    (luge_location){pooled, 0, 8, 0, LUGE_LOCATION_CONSTANT});
    assert_int_equal(record->live_out_count, 2);
    assert_int_equal(record->live_outs[1].dwarf_register, 4);
    assert_int_equal(record->live_outs[1].size_bytes, 16);
}

static void expect_module(const luge_stackmap_module *module, size_t start, int64_t pooled)
{
    const luge_stackmap_function *functions = module->functions;
    assert_int_equal(module->function_count, 2);
    assert_int_equal(functions[0].address, 0x1122334455667788);
    assert_int_equal(functions[0].stack_size_bytes, 24);
    assert_int_equal(functions[0].section_offset_bytes, start + FIRST_FUNCTION_AT);
    assert_int_equal(functions[0].size_bytes, 24 + SECOND_RECORD_AT - FIRST_RECORD_AT);
    assert_int_equal(functions[0].record_count, 1);
    expect_full_record(functions[0].records, pooled);
    assert_int_equal(functions[1].stack_size_bytes, LUGE_STACK_SIZE_DYNAMIC);
    assert_int_equal(functions[1].records->id, 9);
    assert_int_equal(functions[1].records->section_offset_bytes, start + SECOND_RECORD_AT);
}

static void reads_every_module_in_either_byte_order(void **state)
{
    (void)state;
    for (int order = LUGE_LITTLE_ENDIAN; order <= LUGE_BIG_ENDIAN; order++) {
        section input = two_modules((luge_byte_order)order);
        luge_stackmap_error error;
        luge_stackmap *maps = parse(&input, input.size_bytes, &error);
        assert_non_null(maps);
        assert_int_equal(maps->module_count, 2);
        assert_int_equal(maps->function_count, 4);
        assert_int_equal(maps->record_count, 4);
        expect_module(&maps->modules[0], 0, INT64_MIN);
        expect_module(&maps->modules[1], MODULE_BYTES, 77);
        luge_stackmap_free(maps);
    }
}

static void refuses_a_cut_anywhere_but_between_modules(void **state)
{
    (void)state;
    section input = two_modules(LUGE_LITTLE_ENDIAN);
    for (size_t size_bytes = 0; size_bytes < input.size_bytes; size_bytes++) {
        luge_stackmap_error error;
        luge_stackmap *maps = parse(&input, size_bytes, &error);
        if (size_bytes % MODULE_BYTES == 0) {
            assert_int_equal(maps->module_count, size_bytes / MODULE_BYTES);
        } else {
            assert_null(maps);
            assert_non_null(strstr(error.message, "cut short"));
            assert_true(error.offset_bytes <= size_bytes);
        }
        luge_stackmap_free(maps);
    }
}

static void names_the_offset_and_cause_of_damage(void **state)
{
    (void)state;
    static const struct {
        size_t position;
        uint8_t byte;
        size_t reported;
        const char *cause;
    } damages[] = {
        {0, 2, 0, "version 2"},
        {7, 0xff, FIRST_FUNCTION_AT, "the list of functions"},
        {11, 0xff, FIRST_RECORD_AT - 8, "the constant pool"},
        {15, 0xff, 12, "more records"},
        {FIRST_FUNCTION_AT + 23, 0xff, FIRST_FUNCTION_AT + 16, "a function claims"},
        {FIRST_LOCATION_AT - 1, 0xff, FIRST_LOCATION_AT, "a record's locations"},
        {FIRST_LOCATION_AT, 6, FIRST_LOCATION_AT, "kind of location: 6"},
        {FIRST_LOCATION_AT + 56, 1, FIRST_LOCATION_AT + 48, "constant 1, but the pool holds 1"},
        {FIRST_LOCATION_AT + 67, 0xff, FIRST_LOCATION_AT + 68, "a record's live-outs"},
        {MODULE_BYTES, 0, MODULE_BYTES, "version 0"},
    };
    for (size_t index = 0; index < sizeof damages / sizeof *damages; index++) {
        section input = two_modules(LUGE_LITTLE_ENDIAN);
        input.bytes[damages[index].position] = damages[index].byte;
        luge_stackmap_error error;
        assert_null(parse(&input, input.size_bytes, &error));
        assert_non_null(strstr(error.message, damages[index].cause));
        assert_int_equal(error.offset_bytes, damages[index].reported);
    }
}

/* Views a record whose locations are spelled as digits for constants, s for slots and a for
 * allocas. */
static bool view(const char *spelling, luge_statepoint *statepoint)
{
    static luge_location locations[16];
    luge_stackmap_record record = {.locations = locations};
    for (const char *next = spelling; *next != '\0'; next++) {
        luge_location location = {.kind = LUGE_LOCATION_CONSTANT, .value = *next - '0'};
        if (*next == 's' || *next == 'a') {
            location.kind = *next == 's' ? LUGE_LOCATION_INDIRECT : LUGE_LOCATION_DIRECT;
        }
        locations[record.location_count++] = location;
    }
    return luge_statepoint_view(&record, statepoint);
}

static void splits_a_statepoint(void **state)
{
    (void)state;
    luge_statepoint statepoint;
    assert_true(view("8135sass00a", &statepoint));
    assert_int_equal(statepoint.calling_convention, 8);
    assert_int_equal(statepoint.flags, 1);
    assert_int_equal(statepoint.deopt_count, 3);
    assert_int_equal(statepoint.deopt_values[0].value, 5);
    assert_int_equal(statepoint.pair_count, 2);
    assert_ptr_equal(statepoint.pairs, statepoint.deopt_values + 3);
    assert_int_equal(statepoint.alloca_count, 1);
    assert_ptr_equal(statepoint.allocas, statepoint.pairs + 4);

    assert_true(view("001a", &statepoint));
    assert_int_equal(statepoint.alloca_count, 0);
}

static void sees_no_statepoint_in_other_shapes(void **state)
{
    (void)state;
    static const char *const shapes[] = {"", "00", "s00", "040", "001", "00/", "000s", "000sa"};
    for (size_t index = 0; index < sizeof shapes / sizeof *shapes; index++) {
        assert_false(view(shapes[index], &(luge_statepoint){0}));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_every_module_in_either_byte_order),
        cmocka_unit_test(refuses_a_cut_anywhere_but_between_modules),
        cmocka_unit_test(names_the_offset_and_cause_of_damage),
        cmocka_unit_test(splits_a_statepoint),
        cmocka_unit_test(sees_no_statepoint_in_other_shapes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
