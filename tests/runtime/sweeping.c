/* The collectors that leave objects in place: what makes each of them that algorithm. */
#include "tests/runtime/harness.h"

enum { KIB = 1024, PAIR_BYTES = 32, MAX_BYTES = 1024 * KIB };

static const char *const SWEEPERS[] = {"mark-sweep", "lazy-sweep",  "sweep-compact",
                                       "snapshot",   "incremental", "concurrent"};

/* An array without references that takes `size_bytes` in all. */
static luge_object *new_block(size_t size_bytes)
{
    return luge_allocate_array(TYPE_BYTES, (int64_t)(size_bytes - LUGE_ARRAY_ELEMENTS_OFFSET));
}

/* Allocates `count` times a pair, which joins a list in the first root, and a block that dies. */
static void interleave(size_t count, size_t dead_bytes)
{
    for (size_t index = 0; index < count; index++) {
        luge_object *pair = new_record(TYPE_PAIR, index);
        *reference_slot(pair, 0) = test_roots[0];
        test_roots[0] = pair;
        luge_object *block = new_block(dead_bytes);
        set_reference(test_roots[0], 1, block);
    }
    for (luge_object *pair = test_roots[0]; pair != NULL; pair = *reference_slot(pair, 0)) {
        set_reference(pair, 1, NULL);
    }
}

static void check_list(size_t count)
{
    const luge_object *pair = test_roots[0];
    while (count > 0) {
        assert_int_equal(label_of(pair), --count);
        pair = *reference_slot(pair, 0);
    }
    assert_null(pair);
}

static void nothing_moves(void **state)
{
    (void)state;
    for (size_t index = 0; index < sizeof SWEEPERS / sizeof *SWEEPERS; index++) {
        start_collector(SWEEPERS[index], 0, "verify");
        interleave(100, KIB);
        const luge_object *newest = test_roots[0];
        luge_heap_collect(true);
        assert_ptr_equal(test_roots[0], newest);
        assert_int_equal(luge_live_bytes(), 100 * PAIR_BYTES);
        check_list(100);
        stop_heap();
    }
}

static void freed_memory_is_poisoned(void **state)
{
    (void)state;
    for (size_t index = 0; index < sizeof SWEEPERS / sizeof *SWEEPERS; index++) {
        start_collector(SWEEPERS[index], 0, "stress=1000");
        const luge_object *dead = new_record(TYPE_WIDE, 7);
        test_roots[0] = new_record(TYPE_LEAF, 0);
        luge_heap_collect(true);
        assert_int_equal(((const uint64_t *)dead)[99], 0xdededededededede);
        stop_heap();
    }
}

static void dead_neighbours_are_joined_and_then_split(void **state)
{
    (void)state;
    start_collector("mark-sweep", 0, "verify");
    uintptr_t gap = (uintptr_t)new_block(KIB);
    new_block(KIB);
    new_block(KIB);
    test_roots[0] = new_record(TYPE_LEAF, 0);
    luge_heap_collect(true);
    assert_int_equal(running_collector()->take(2560, 2560).start, gap);
    assert_int_equal(running_collector()->take(512, 512).start, gap + 2560);
    assert_true(running_collector()->take(8, 8).start > (uintptr_t)test_roots[0]);
    stop_heap();
}

/* Leaves nearly all of the heap free, but in gaps of 1 KiB. */
static size_t fragment(const char *name)
{
    size_t count = MAX_BYTES / (PAIR_BYTES + KIB);
    start_collector(name, 0, "verify,max=%d", MAX_BYTES);
    interleave(count, KIB);
    luge_heap_collect(true);
    assert_true(luge_live_bytes() < MAX_BYTES / 16);
    return count;
}

static void mark_sweep_fails_a_request_that_there_is_room_for(void **state)
{
    (void)state;
    fragment("mark-sweep");
    assert_int_equal(luge_span_bytes(running_collector()->take(4 * KIB, 4 * KIB)), 0);
    assert_int_equal(luge_span_bytes(running_collector()->take(KIB, KIB)), KIB);
    stop_heap();
}

static void sliding_as_a_last_resort_meets_that_request(void **state)
{
    (void)state;
    for (size_t index = 2; index < sizeof SWEEPERS / sizeof *SWEEPERS; index++) {
        size_t count = fragment(SWEEPERS[index]);
        assert_true(luge_space_used_bytes() > MAX_BYTES - 4 * KIB);
        assert_int_equal((uintptr_t)new_block(4 * KIB),
                         luge_heap_space.bottom + count * PAIR_BYTES);
        check_list(count);
        luge_heap_collect(true);
        check_list(count);
        stop_heap();
    }
}

static void sweep_compact_slides_a_heap_of_splinters(void **state)
{
    (void)state;
    start_collector("sweep-compact", 0, "verify");
    interleave(1000, 64);
    luge_heap_collect(true);
    assert_int_equal(luge_space_used_bytes(), 1000 * PAIR_BYTES);
    check_list(1000);
    stop_heap();
}

static void lazy_sweep_leaves_sweeping_to_the_allocator(void **state)
{
    (void)state;
    enum { COUNT = 2000 }; /* they fill several pages */
    start_collector("lazy-sweep", 0, "verify");
    luge_object *dead[COUNT];
    for (size_t index = 0; index < COUNT; index++) {
        dead[index] = new_record(TYPE_PAIR, index);
        luge_object *kept = new_record(TYPE_PAIR, index);
        *reference_slot(kept, 0) = test_roots[0];
        test_roots[0] = kept;
    }
    luge_heap_collect(true);
    for (size_t index = 0; index < COUNT; index++) {
        assert_int_equal(dead[index]->header, luge_header_of_type(TYPE_PAIR));
    }

    assert_ptr_equal(new_record(TYPE_PAIR, 0), dead[0]);
    assert_int_equal(dead[1]->header, luge_header_of_type(LUGE_INDEX_FILLER));
    assert_int_equal(dead[COUNT - 1]->header, luge_header_of_type(TYPE_PAIR));
    check_list(COUNT);
    stop_heap();
}

static void lazy_sweep_gives_an_empty_page_to_any_class(void **state)
{
    (void)state;
    start_collector("lazy-sweep", 0, "verify");
    const luge_object *dead = new_record(TYPE_PAIR, 0);
    test_roots[0] = new_record(TYPE_LEAF, 0);
    luge_heap_collect(true);
    assert_ptr_equal(new_record(TYPE_WIDE, 0), dead);
    stop_heap();
}

static void the_heap_shrinks_with_the_live_data(void **state)
{
    (void)state;
    for (size_t index = 0; index < sizeof SWEEPERS / sizeof *SWEEPERS; index++) {
        start_collector(SWEEPERS[index], 0, "threads=1");
        test_roots[0] = luge_new_array(TYPE_BYTES, 200 * MAX_BYTES);
        luge_heap_collect(true);
        test_roots[0] = NULL;
        luge_heap_collect(true);
        for (size_t count = 0; count < 300; count++) {
            new_block(64 * KIB);
        }
        assert_true(luge_heap_space.touched - luge_heap_space.bottom < 50 * MAX_BYTES);
        stop_heap();
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nothing_moves),
        cmocka_unit_test(freed_memory_is_poisoned),
        cmocka_unit_test(dead_neighbours_are_joined_and_then_split),
        cmocka_unit_test(mark_sweep_fails_a_request_that_there_is_room_for),
        cmocka_unit_test(sliding_as_a_last_resort_meets_that_request),
        cmocka_unit_test(sweep_compact_slides_a_heap_of_splinters),
        cmocka_unit_test(lazy_sweep_leaves_sweeping_to_the_allocator),
        cmocka_unit_test(lazy_sweep_gives_an_empty_page_to_any_class),
        cmocka_unit_test(the_heap_shrinks_with_the_live_data),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
