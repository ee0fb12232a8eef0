/* Cells, and threads that block. A fault here shows as a hang, which child_run ends. */
#include "runtime/process.h"
#include "tests/services/child.h"

#include <poll.h>
#include <stdio.h>
#include <unistd.h>

enum { THREADS = 8, ROUNDS = 2000, LINE_BYTES = 100 };
enum { LOCK, FINISHED }; /* cells among child_roots */

static int64_t guarded_count;

static void finish(void)
{
    int64_t seen = 0;
    while (luge_builtin_cell_compare_swap(child_roots[FINISHED], seen, seen + 1) != seen) {
        seen++;
    }
    luge_builtin_cell_wake(child_roots[FINISHED], 1);
}

static void run_threads(void)
{
    child_roots[LOCK] = luge_builtin_cell_new();
    child_roots[FINISHED] = luge_builtin_cell_new();
    for (int thread = 0; thread < THREADS; thread++) {
        child_start_thread();
    }
    for (int64_t seen = 0; seen < THREADS; seen = luge_builtin_cell_load(child_roots[FINISHED])) {
        luge_builtin_cell_wait(child_roots[FINISHED], seen);
    }
    printf("%d", (int)guarded_count);
}

static void count_under_a_lock(void)
{
    for (int round = 0; round < ROUNDS; round++) {
        while (luge_builtin_cell_swap(child_roots[LOCK], 1) != 0) {
            luge_builtin_cell_wait(child_roots[LOCK], 1);
        }
        int64_t count = guarded_count;
        child_str("may move the cells while others sleep on them");
        if (round % 100 == 0) {
            luge_builtin_sleep(0.0001); /* lets the others queue up */
        }
        guarded_count = count + 1;
        luge_builtin_cell_swap(child_roots[LOCK], 0);
        luge_builtin_cell_wake(child_roots[LOCK], 1);
    }
    finish();
}

TEST(no_wake_up_is_lost_while_cells_move)
{
    child_expect((child){.main = run_threads, .work = count_under_a_lock, .options = "stress=50"},
                 "16000");
}

static void print_own_letter(void)
{
    char letter[] = {(char)('a' + luge_current_thread->number), '\0'};
    for (int round = 0; round < ROUNDS; round++) {
        luge_builtin_println(luge_builtin_str_repeat(child_str(letter), LINE_BYTES));
    }
    finish();
}

TEST(lines_of_different_threads_do_not_mix)
{
    child program = {.main = run_threads, .work = print_own_letter, .options = "stress=500"};
    const char *line = child_run(program).output;
    for (int count = 0; count < THREADS * ROUNDS; count++) {
        assert_int_equal(strspn(line, (char[]){line[0], '\0'}), LINE_BYTES);
        line += LINE_BYTES + 1;
    }
    assert_string_equal(line, "0");
}

static void read_a_line(void)
{
    luge_builtin_read_line();
}

static void collect_beside_a_reader(void)
{
    child_start_thread();
    while (ftrylockfile(stdin) == 0) {
        funlockfile(stdin);
        luge_builtin_sleep(0.001);
    }
    luge_builtin_gc_collect();
    luge_builtin_print(child_str("done"));
}

TEST(a_thread_blocked_in_input_holds_up_nobody)
{
    child_expect((child){.main = collect_beside_a_reader, .work = read_a_line}, "done");
}

static void print_too_much(void)
{
    luge_builtin_print(luge_builtin_str_repeat(child_str("x"), 4 << 20));
}

static void collect_beside_a_writer(void)
{
    child_start_thread();
    while (poll(&(struct pollfd){STDOUT_FILENO, POLLOUT, 0}, 1, 0) == 1) {
        luge_builtin_sleep(0.001);
    }
    luge_builtin_gc_collect();
}

static void panic_beside_a_writer(void)
{
    collect_beside_a_writer();
    luge_panic_nil();
}

TEST(a_thread_blocked_in_output_holds_up_nobody)
{
    child program = {
        .main = collect_beside_a_writer, .work = print_too_much, .output = OUTPUT_UNREAD_PIPE};
    child_expect(program, "");
    program.main = panic_beside_a_writer;
    assert_string_equal(child_run(program).errors, "panic: unwrapped nil\n");
}

static void panic_with_the_others(void)
{
    for (int thread = 0; thread < THREADS; thread++) {
        child_start_thread();
    }
    luge_panic_nil();
}

TEST(of_several_panics_one_is_reported)
{
    child_result result = child_run((child){.main = panic_with_the_others, .work = luge_panic_nil});
    assert_string_equal(result.errors, "panic: unwrapped nil\n");
    assert_int_equal(result.status, LUGE_STATUS_PANIC);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_wake_up_is_lost_while_cells_move),
        cmocka_unit_test(lines_of_different_threads_do_not_mix),
        cmocka_unit_test(a_thread_blocked_in_input_holds_up_nobody),
        cmocka_unit_test(a_thread_blocked_in_output_holds_up_nobody),
        cmocka_unit_test(of_several_panics_one_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
