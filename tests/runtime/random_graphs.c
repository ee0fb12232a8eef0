/* The collector against a model, on seeded random graphs: same graph, same order, no gaps. */
#include "tests/runtime/model.h"

enum { ROUNDS = 6 };

static void run_rounds(const char *options, uint64_t seed, size_t round_steps)
{
    start_heap(options, 0);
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
    run_seeds("", 3, 30000);
}

static void with_a_small_nursery(void **state)
{
    (void)state;
    run_seeds("nursery=64K,verify", 8, 3000);
}

static void without_generations(void **state)
{
    (void)state;
    run_seeds("generational=off,verify,max=4M", 3, 10000);
}

static void under_stress(void **state)
{
    (void)state;
    run_seeds("stress=1,verify", 10, 100);
    run_seeds("stress=37,verify", 3, 1500);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_the_defaults),
        cmocka_unit_test(with_a_small_nursery),
        cmocka_unit_test(without_generations),
        cmocka_unit_test(under_stress),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
