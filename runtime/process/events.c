/* The options `log` and `stats`. */
#include "runtime/events.h"

#include "runtime/options.h"
#include "runtime/process/histogram.h"
#include "runtime/process/output.h"

#include <inttypes.h>
#include <pthread.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

enum { NS_PER_SECOND = 1000000000, NS_PER_MS = 1000000, KIB = 1024 };

typedef struct run_totals {
    luge_histogram pauses_ns;
    luge_histogram stops_ns; /* how long the threads took to reach their safepoints */
    uint64_t root_walks_ns;
    uint64_t collection_count;
    uint64_t minor_count;
    size_t allocated_bytes;
    size_t promoted_bytes;
    size_t moved_bytes;
    size_t peak_used_bytes;
    size_t last_used_bytes;
    /* Summed over the full collections. */
    double gap_bytes;
    double spanned_bytes;
} run_totals;

static uint64_t program_start_ns;
static uint64_t logged_count;

/* One thread may end the process while another ends a pause. */
static pthread_mutex_t totals_lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static run_totals totals;

uint64_t luge_now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NS_PER_SECOND + (uint64_t)now.tv_nsec;
}

static double milliseconds(uint64_t duration_ns)
{
    return (double)duration_ns / NS_PER_MS;
}

static double mebibytes(size_t size_bytes)
{
    return (double)size_bytes / KIB / KIB;
}

void luge_events_start(void)
{
    program_start_ns = luge_now_ns();
}

/* ---- Pauses ---- */

static void log_pause(const luge_pause *pause)
{
    luge_report("gc %6" PRIu64 " %9.3f s  %-5s  %-10s %9.2f -> %9.2f of %9.2f MiB %9.3f ms",
                ++logged_count, (double)(pause->start_ns - program_start_ns) / NS_PER_SECOND,
                pause->kind, pause->cause, mebibytes(pause->used_before_bytes),
                mebibytes(pause->used_after_bytes), mebibytes(pause->capacity_bytes),
                milliseconds(pause->end_ns - pause->start_ns));
}

static void count_allocation(size_t allocated_bytes, size_t used_bytes)
{
    totals.allocated_bytes += allocated_bytes;
    if (used_bytes > totals.peak_used_bytes) {
        totals.peak_used_bytes = used_bytes;
    }
}

static void count_pause(const luge_pause *pause)
{
    pthread_mutex_lock(&totals_lock);
    luge_histogram_add(&totals.pauses_ns, pause->end_ns - pause->start_ns);
    luge_histogram_add(&totals.stops_ns, pause->stopped_ns - pause->start_ns);
    totals.root_walks_ns += pause->root_walk_ns;
    bool is_minor = strcmp(pause->kind, "minor") == 0;
    totals.collection_count += !pause->is_partial;
    totals.minor_count += is_minor;
    count_allocation(pause->allocated_bytes, pause->used_before_bytes);
    totals.promoted_bytes += pause->promoted_bytes;
    totals.moved_bytes += pause->moved_bytes;
    if (!is_minor && !pause->is_partial) {
        totals.gap_bytes += (double)pause->gap_bytes;
        totals.spanned_bytes += (double)(pause->gap_bytes + pause->used_after_bytes);
    }
    totals.last_used_bytes = pause->used_after_bytes;
    pthread_mutex_unlock(&totals_lock);
}

void luge_events_pause(const luge_pause *pause)
{
    if (luge_running_options.log) {
        log_pause(pause);
    }
    if (luge_running_options.stats) {
        count_pause(pause);
    }
}

/* ---- The summary ---- */

static void print_durations(const char *label, const luge_histogram *durations_ns)
{
    if (durations_ns->count == 0) {
        return;
    }
    luge_report("gc %-13s p50 %.3f ms, p90 %.3f ms, p99 %.3f ms, max %.3f ms", label,
                milliseconds(luge_histogram_percentile(durations_ns, 50)),
                milliseconds(luge_histogram_percentile(durations_ns, 90)),
                milliseconds(luge_histogram_percentile(durations_ns, 99)),
                milliseconds(durations_ns->largest));
}

static void print_size(const char *label, size_t size_bytes)
{
    luge_report("gc %-13s %zu bytes (%.2f MiB)", label, size_bytes, mebibytes(size_bytes));
}

static size_t peak_resident_bytes(void)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    return (size_t)usage.ru_maxrss * KIB;
}

static void print_summary(void)
{
    uint64_t count = totals.collection_count;
    double paused_ms = milliseconds(totals.pauses_ns.sum);
    double run_ms = milliseconds(luge_now_ns() - program_start_ns);
    luge_report("gc %-13s %" PRIu64 " (%" PRIu64 " minor, %" PRIu64 " full)", "collections:", count,
                totals.minor_count, count - totals.minor_count);
    luge_report("gc %-13s %.3f ms of %.3f ms (%.1f%%)", "paused:", paused_ms, run_ms,
                100 * paused_ms / run_ms);
    print_durations("pauses:", &totals.pauses_ns);
    print_durations("to safepoint:", &totals.stops_ns);
    luge_report("gc %-13s %.3f ms", "root walks:", milliseconds(totals.root_walks_ns));
    print_size("allocated:", totals.allocated_bytes);
    print_size("promoted:", totals.promoted_bytes);
    print_size("moved:", totals.moved_bytes);
    luge_report("gc %-13s %.1f%%", "fragmented:",
                totals.gap_bytes == 0 ? 0 : 100 * totals.gap_bytes / totals.spanned_bytes);
    print_size("peak heap:", totals.peak_used_bytes);
    print_size("peak memory:", peak_resident_bytes());
}

void luge_events_finish(size_t allocated_bytes)
{
    if (!luge_running_options.stats) {
        return;
    }
    pthread_mutex_lock(&totals_lock);
    count_allocation(allocated_bytes, totals.last_used_bytes + allocated_bytes);
    print_summary();
    pthread_mutex_unlock(&totals_lock);
}
