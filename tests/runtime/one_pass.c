/* The pass of `slide` visits each object once and writes each word once.
 *
 * The test watches it do so: the heap is made inaccessible, and each access faults, is noted, and
 * is let through for one instruction. That takes the trap flag of x86-64. */
#include "runtime/collectors/mark.h"
#include "runtime/collectors/sweep.h"
#include "tests/runtime/harness.h"

#include <signal.h>
#include <sys/mman.h>
#include <ucontext.h>

#if defined(__x86_64__) && !defined(__SANITIZE_THREAD__)

enum { LINK_COUNT = 200, WATCHED_BYTES = 16384, TRAP_FLAG = 0x100, FAULT_WAS_WRITE = 2 };

static struct {
    unsigned writes[WATCHED_BYTES / LUGE_WORD_BYTES]; /* by word */
    unsigned visits[WATCHED_BYTES / LINK_BYTES + 1];  /* by object: runs of reads */
    size_t last_read;
} seen = {.last_read = SIZE_MAX};

static void protect(int access)
{
    mprotect((void *)luge_heap_space.base, WATCHED_BYTES, access);
}

static void on_signal(int number, siginfo_t *fault, void *context)
{
    greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
    protect(number == SIGTRAP ? PROT_NONE : PROT_READ | PROT_WRITE);
    registers[REG_EFL] ^= TRAP_FLAG;
    if (number == SIGTRAP) {
        return;
    }
    size_t offset_bytes = (uintptr_t)fault->si_addr - luge_heap_space.base;
    if (offset_bytes >= WATCHED_BYTES) {
        signal(SIGSEGV, SIG_DFL);
    } else if ((registers[REG_ERR] & FAULT_WAS_WRITE) != 0) {
        seen.writes[offset_bytes / LUGE_WORD_BYTES]++;
    } else if (offset_bytes / LINK_BYTES != seen.last_read) {
        seen.last_read = offset_bytes / LINK_BYTES;
        seen.visits[seen.last_read]++;
    }
}

static void watch_the_pass(void)
{
    luge_roots roots = {0};
    luge_roots_open(&roots);
    luge_compaction marked = luge_sweep_mark(&roots);
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO};
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGTRAP, &action, NULL);
    protect(PROT_NONE);
    luge_compact_plan(&marked, marked.span.start);
    luge_compact_move(&marked, &roots);
    protect(PROT_READ | PROT_WRITE);
    luge_roots_free(&roots);
}

static void one_visit_and_one_write(void **state)
{
    (void)state;
    start_heap("generational=off,threads=1", 0);
    for (size_t index = 0; index < LINK_COUNT; index++) {
        new_record(TYPE_LINK, 0);
        grow_list(LINK_BYTES);
    }
    luge_heap_leave_thread();
    watch_the_pass();

    for (size_t index = 0; index < LINK_COUNT; index++) {
        assert_int_equal(seen.visits[2 * index], 0);
        assert_int_equal(seen.visits[2 * index + 1], 1);
        /* One store may cover several words, and is seen at the first. */
        const unsigned *writes = &seen.writes[index * LINK_BYTES / LUGE_WORD_BYTES];
        assert_int_equal(writes[0], 1);
        assert_in_range(writes[1], 0, 1);
        assert_in_range(writes[2], 0, 1);
    }
    stop_heap();
}

#else

static void one_visit_and_one_write(void **state)
{
    (void)state;
    skip();
}

#endif

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(one_visit_and_one_write)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
