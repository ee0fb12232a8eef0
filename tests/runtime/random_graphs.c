/* Every collector and marker against a model, on seeded random graphs: the same graph, and the same
 * order and no gaps where those are promised. An argument names the one collector to test. */
#include "runtime/options.h"
#include "tests/runtime/model.h"

#include <stdio.h>
#include <string.h>

enum { ROUNDS = 6 };

static const luge_collector *tested;

static void run_rounds(const char *options, uint64_t seed, size_t round_steps)
{
    start_collector(tested->name, 0, "%s", options);
    model graph = model_new(seed, ROUNDS * round_steps);
    for (size_t round = 0; round < ROUNDS; round++) {
        model_mutate(&graph, round_steps);
        luge_heap_collect(false);
        assert_true(model_check(&graph) > 0);
        if (round % 3 == 2) {
            luge_heap_collect(true);
            model_check_compact(&graph);
        }
    }
    model_free(&graph);
    stop_heap();
}

static void run_seeds(const char *options, uint64_t seed_count, size_t round_steps)
{
    for (uint64_t seed = 1; seed <= seed_count; seed++) {
        run_rounds(options, seed, round_steps);
    }
}

static void with_the_defaults(void **state)
{
    (void)state;
    run_seeds("", 2, 30000);
}

static void in_a_small_heap(void **state)
{
    (void)state;
    if ((tested->options & LUGE_TAKES_GENERATIONS) != 0) {
        run_seeds("nursery=64K,verify", 8, 3000);
        run_seeds("generational=off,verify,max=4M", 3, 10000);
    } else {
        run_seeds("verify,max=6M", 2, 20000);
    }
}

static void under_stress(void **state)
{
    (void)state;
    run_seeds("stress=1,verify", 6, 100);
    run_seeds("stress=37,verify", 2, 1500);
}

static void with_each_marker(void **state)
{
    (void)state;
    for (size_t marker = 0; luge_marker_name(marker) != NULL; marker++) {
        char options[64];
        if ((tested->options & LUGE_TAKES_MARKER) != 0 && marker != LUGE_MARKER_DEFAULT) {
            snprintf(options, sizeof options, "verify,marker=%s", luge_marker_name(marker));
            run_rounds(options, marker, 4000);
        }
        if ((tested->options & LUGE_TAKES_MARKS) != 0 && marker != LUGE_MARKER_FINGER) {
            snprintf(options, sizeof options, "verify,marks=header,marker=%s",
                     luge_marker_name(marker));
            run_rounds(options, marker, 4000);
        }
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_the_defaults),
        cmocka_unit_test(in_a_small_heap),
        cmocka_unit_test(under_stress),
        cmocka_unit_test(with_each_marker),
    };
    int failures = 0;
    for (size_t index = 0; (tested = luge_collector_at(index)) != NULL; index++) {
        if (argc < 2 || strcmp(argv[1], tested->name) == 0) {
            print_message("collector=%s\n", tested->name);
            failures += cmocka_run_group_tests_name(tested->name, tests, NULL, NULL);
        }
    }
    return failures != 0;
}
