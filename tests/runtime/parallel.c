/* A collection by several workers leaves the same heap as one by a single thread. */
#include "tests/runtime/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Enough that both marking and sliding call in the workers. */
enum { OBJECT_COUNT = 300000 };

static luge_object *new_random_object(uint64_t *seed, size_t label)
{
    size_t choice = random_below(seed, 10000);
    if (choice < 3) {
        uint32_t type = TYPE_BYTES + (uint32_t)choice;
        return luge_allocate_array(type, (int64_t)random_below(seed, 30000));
    }
    if (choice < 300) {
        return luge_weak_new(test_roots[1]);
    }
    return new_record(choice < 400 ? TYPE_WIDE : TYPE_EMPTY + (uint32_t)choice % 4, label);
}

static void link_at_random(uint64_t *seed, luge_object *object, const luge_object *table)
{
    size_t count = luge_shape_of(object).reference_count;
    for (size_t index = 0; index < count; index++) {
        if (count < 3 || random_below(seed, 8) == 0) {
            set_reference(object, index, *reference_slot(table, random_below(seed, OBJECT_COUNT)));
        }
    }
}

/* A table holds every object, until it drops `dropped_percent` of them. With few dropped, chunks
 * move a short way and workers wait for each other; with many, they do not. */
static void build_heap(uint64_t seed, size_t dropped_percent)
{
    test_roots[0] = luge_allocate_array(TYPE_REFERENCES, OBJECT_COUNT);
    for (size_t index = 0; index < OBJECT_COUNT; index++) {
        test_roots[1] = new_random_object(&seed, index);
        if (random_below(&seed, 100) >= dropped_percent) {
            set_reference(test_roots[0], index, test_roots[1]);
        }
    }
    for (size_t index = 0; index < OBJECT_COUNT; index++) {
        luge_object *object = *reference_slot(test_roots[0], index);
        if (object != NULL) {
            link_at_random(&seed, object, test_roots[0]);
        }
    }
}

static heap_image collect_image(uint64_t seed, size_t dropped_percent, unsigned threads)
{
    char options[64];
    snprintf(options, sizeof options, "generational=off,verify,threads=%u", threads);
    start_heap(options, 0);
    build_heap(seed, dropped_percent);
    luge_heap_collect(true);

    heap_image result = take_heap_image();
    stop_heap();
    return result;
}

static void parallel_equals_serial(void **state)
{
    (void)state;
    static const size_t dropped_percents[] = {1, 10, 50};
    static const unsigned thread_counts[] = {2, 3, 8};
    for (size_t seed = 0; seed < 3; seed++) {
        heap_image serial = collect_image(seed, dropped_percents[seed], 1);
        assert_true(serial.size_bytes > 4 << 20);
        for (size_t index = 0; index < 3; index++) {
            heap_image parallel = collect_image(seed, dropped_percents[seed], thread_counts[index]);
            assert_int_equal(parallel.size_bytes, serial.size_bytes);
            assert_int_equal(memcmp(parallel.words, serial.words, serial.size_bytes), 0);
            free(parallel.words);
        }
        free(serial.words);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(parallel_equals_serial)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
