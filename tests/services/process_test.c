/* Output, panics, signals and statistics. */
#include "runtime/process.h"
#include "runtime/process/histogram.h"
#include "tests/services/child.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static void print_in_both_ways(void)
{
    luge_builtin_print(child_str("a"));
    printf("b");
    luge_builtin_println(child_str("c"));
    luge_builtin_eprintln(child_str("aside"));
    luge_builtin_exit(256 + 7);
}

TEST(output_keeps_its_order_with_that_of_c)
{
    child_result result = child_run((child){.main = print_in_both_ways});
    assert_string_equal(result.output, "abc\n");
    assert_string_equal(result.errors, "aside\n");
    assert_int_equal(result.status, 7);
}

static void prompt_and_vanish(void)
{
    luge_builtin_print(child_str("name? "));
    luge_builtin_read_line();
    luge_builtin_print(child_str("still in the buffer"));
    close(STDOUT_FILENO); /* ThreadSanitizer would flush it */
    _exit(0);
}

TEST(output_is_flushed_before_input_and_else_buffered)
{
    child_expect((child){.main = prompt_and_vanish, .input = "Ada\n"}, "name? ");
}

static void print_once(void)
{
    luge_builtin_println(child_str("y"));
}

static void print_for_ever(void)
{
    for (;;) {
        print_once();
    }
}

TEST(a_closed_pipe_ends_the_program_quietly)
{
    child_expect((child){.main = print_once, .output = OUTPUT_CLOSED_PIPE}, "");
    child_expect((child){.main = print_for_ever, .output = OUTPUT_CLOSED_PIPE}, "");
}

static void assert_write_fails(void (*main)(void))
{
    child_result result = child_run((child){.main = main, .output = OUTPUT_FULL_DISK});
    assert_string_equal(result.errors,
                        "error: cannot write to standard output: No space left on device\n");
    assert_int_equal(result.status, 1);
}

TEST(another_write_error_is_a_failure)
{
    assert_write_fails(print_once);
    assert_write_fails(print_for_ever);
}

static void print_and_panic(void)
{
    print_once();
    luge_builtin_panic(child_str("100%s"));
}

static const char *backtrace_of(uint32_t frame_count)
{
    child_result result = child_run((child){.main = print_and_panic, .frame_count = frame_count});
    assert_string_equal(result.output, "y\n");
    assert_int_equal(result.status, LUGE_STATUS_PANIC);
    return result.errors;
}

TEST(a_panic_prints_at_most_a_hundred_frames)
{
    assert_string_equal(backtrace_of(2), "panic: 100%s\n  at f (a.luge:1)\n  at f (a.luge:2)\n");
    assert_contains(backtrace_of(100), ":50)\n  at f (a.luge:51)\n");
    assert_contains(backtrace_of(101), ":50)\n  ... 1 more frame ...\n  at f (a.luge:52)\n");
    const char *deep = backtrace_of(3000007);
    assert_contains(deep, ":50)\n  ... 2999907 more frames ...\n  at f (a.luge:2999958)\n");
    assert_string_equal(strrchr(deep, ':'), ":3000007)\n");
}

static void recurse(void)
{
    static void (*volatile again)(void) = recurse;
    again();
    print_once();
}

static void touch_forbidden_memory(void)
{
    *(volatile char *)mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) = 1;
}

TEST(faults_are_panics)
{
    child_expect_panic(recurse, "stack overflow\n");
    child_expect_panic(touch_forbidden_memory, "invalid memory access (SIGSEGV)\n");
    child_expect_panic(abort, "aborted (SIGABRT)\n");
}

static void allocate_around_a_collection(void)
{
    child_roots[0] = child_str("24 bytes");
    luge_builtin_gc_collect();
    child_str("32 bytes in all");
}

TEST(log_and_stats_describe_the_run)
{
    child program = {.main = allocate_around_a_collection, .options = "log,stats"};
    const char *errors = child_run(program).errors;
    assert_contains(errors, " s  full   requested ");
    assert_contains(errors, "gc collections:  1 (0 minor, 1 full)\n");
    assert_contains(errors, "gc allocated:    56 bytes");
    program.main = print_and_panic;
    assert_contains(child_run(program).errors, "gc allocated:    48 bytes");
}

TEST(percentiles_are_at_most_one_percent_high)
{
    static luge_histogram squares;
    for (uint64_t root = 1; root <= 1000; root++) {
        luge_histogram_add(&squares, root * root);
    }
    for (unsigned percent = 1; percent <= 100; percent++) {
        uint64_t exact = (uint64_t)percent * percent * 100;
        assert_in_range(luge_histogram_percentile(&squares, percent), exact, exact + exact / 100);
    }
    luge_histogram_add(&squares, UINT64_MAX);
    assert_int_equal(luge_histogram_percentile(&squares, 100), UINT64_MAX);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(output_keeps_its_order_with_that_of_c),
        cmocka_unit_test(output_is_flushed_before_input_and_else_buffered),
        cmocka_unit_test(a_closed_pipe_ends_the_program_quietly),
        cmocka_unit_test(another_write_error_is_a_failure),
        cmocka_unit_test(a_panic_prints_at_most_a_hundred_frames),
        cmocka_unit_test(faults_are_panics),
        cmocka_unit_test(log_and_stats_describe_the_run),
        cmocka_unit_test(percentiles_are_at_most_one_percent_high),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
