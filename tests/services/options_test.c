#include "runtime/collectors/collector.h"
#include "runtime/options.h"
#include "tests/services/unit.h"

static luge_options parse(const char *text)
{
    luge_options options;
    luge_error error;
    memset(&options, 1, sizeof options);
    assert_true(luge_options_parse(&options, text, &error));
    return options;
}

static void assert_refused(const char *text, const char *reason)
{
    luge_options options;
    luge_error error;
    assert_false(luge_options_parse(&options, text, &error));
    assert_contains(error.message, reason);
    assert_contains(error.message, "\nvalid options: ");
    assert_contains(error.message, "nursery=SIZE, ");
}

TEST(nothing_gives_the_defaults)
{
    luge_options options = parse(NULL);
    assert_true(options.generational);
    assert_false(options.verify || options.log || options.stats);
    assert_int_equal(options.nursery_bytes | options.max_bytes | options.stress, 0);
}

TEST(values_are_read_and_the_last_wins)
{
    luge_options options = parse(",nursery=64k, max=3G,stack=65536,threads=2,log,threads=8,");
    assert_int_equal(options.nursery_bytes, 64 << 10);
    assert_int_equal(options.max_bytes, (size_t)3 << 30);
    assert_int_equal(options.stack_bytes, 65536);
    assert_int_equal(options.threads, 8);
    assert_true(options.log);
    assert_false(parse("verify,verify=off").verify);
    assert_false(parse("generational=off").generational);
}

TEST(senseless_values_are_refused)
{
    assert_refused("verif", "unknown option `verif`");
    assert_refused("\033[2J=1", "unknown option `?[2J`");
    assert_refused("log=yes", "`log` is either on or off");
    assert_refused("threads=0", "a number from 1 to 1024");
    assert_refused("threads=1K", "`threads=1K`");
    assert_refused("stress", "`stress` takes a number");
    assert_refused("stress=-1", "`stress=-1`");
    assert_refused("max=", "a size from 64K to 16384G");
    assert_refused("max=M", "`max=M`");
    assert_refused("max=1.5G", "`max=1.5G`");
    assert_refused("max=18446744073710600192", "`max` takes a size");
    assert_refused("max=17179869185G", "`max` takes a size");
}

TEST(senseless_combinations_are_refused)
{
    assert_refused("nursery=1M,generational=off", "no meaning with `generational=off`");
    assert_refused("max=1M,nursery=2M", "cannot exceed `max`");
}

TEST(a_collector_takes_only_its_own_options)
{
    luge_options options = parse("pause=5,collector=concurrent");
    assert_string_equal(luge_collector_at(options.collector)->name, "concurrent");
    assert_int_equal(options.pause_ms, 5);
    assert_int_equal(parse("marker=edge").marker, LUGE_MARKER_EDGE);
    assert_refused("collector=g1", "`collector` is one of slide, ");
    assert_refused("marker", "`marker` is one of default, stack, ");
    assert_refused("pause=5", "no meaning with `collector=slide`; it is an option of incremental");
    assert_refused("nursery=1M,collector=mark-sweep", "it is an option of slide");
    assert_refused("collector=snapshot,marker=stack", "`marker` has no meaning");
    assert_refused("marks=header", "`marks` has no meaning");
}

TEST(only_a_program_that_calls_before_needs_order)
{
    luge_collector shuffler = {.name = "shuffler"};
    luge_error error;
    assert_true(luge_collector_accepts(luge_collector_at(0), LUGE_USES_ORDER, &error));
    assert_true(luge_collector_accepts(&shuffler, LUGE_USES_THREADS, &error));
    assert_false(luge_collector_accepts(&shuffler, LUGE_USES_ORDER, &error));
    assert_contains(error.message, "calls `before`, but `shuffler` does not keep");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nothing_gives_the_defaults),
        cmocka_unit_test(values_are_read_and_the_last_wins),
        cmocka_unit_test(senseless_values_are_refused),
        cmocka_unit_test(senseless_combinations_are_refused),
        cmocka_unit_test(a_collector_takes_only_its_own_options),
        cmocka_unit_test(only_a_program_that_calls_before_needs_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
