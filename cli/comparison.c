#include "cli/comparison.h"

#include "support/quote.h"

#include <stddef.h>
#include <string.h>
#include <sys/wait.h>

#define MIB (1024.0 * 1024.0)

typedef struct column {
    const char *key;
    const char *heading;
    size_t offset_bytes; /* in a luge_trial */
    double unit;         /* in the table */
    int decimals;
} column;

#define FIGURE(field, heading) #field, heading, offsetof(luge_trial, field)

static const column columns[] = {
    {FIGURE(time_ms, "  time ms"), 1, 1},
    {FIGURE(collections, "collections"), 1, 0},
    {FIGURE(total_pause_ms, "paused ms"), 1, 1},
    {FIGURE(longest_pause_ms, "longest ms"), 1, 2},
    {FIGURE(peak_memory_bytes, "peak MiB"), MIB, 1},
    {FIGURE(moved_bytes, "moved MiB"), MIB, 1},
    {FIGURE(fragmentation_percent, "fragmented %"), 1, 1},
};

static const char *const verdict_names[] = {
    [LUGE_VERDICT_AGREES] = "agrees",
    [LUGE_VERDICT_DIFFERS] = "differs",
    [LUGE_VERDICT_FAILED] = "failed",
    [LUGE_VERDICT_SKIPPED] = "skipped",
};

static double value_of(const luge_trial *trial, const column *figure)
{
    double value = 0;
    memcpy(&value, (const char *)trial + figure->offset_bytes, sizeof value);
    return value;
}

static size_t count_no_slower(const luge_entrant *entrant, double time_ms)
{
    size_t count = 0;
    for (size_t index = 0; index < entrant->trials.count; index++) {
        count += entrant->trials.items[index].time_ms <= time_ms;
    }
    return count;
}

/* The run with the median time, or the one that did not agree; NULL if it has no figures. */
static const luge_trial *shown_trial(const luge_entrant *entrant)
{
    const luge_trial *shown = NULL;
    for (size_t index = 0; index < entrant->trials.count; index++) {
        const luge_trial *trial = &entrant->trials.items[index];
        bool is_slow_enough = 2 * count_no_slower(entrant, trial->time_ms) >= entrant->trials.count;
        if (entrant->verdict != LUGE_VERDICT_AGREES ||
            (is_slow_enough && (shown == NULL || trial->time_ms < shown->time_ms))) {
            shown = trial;
        }
    }
    return shown != NULL && shown->has_figures ? shown : NULL;
}

bool luge_comparison_agrees(const luge_comparison *comparison)
{
    for (size_t index = 0; index < comparison->entrants.count; index++) {
        luge_verdict verdict = comparison->entrants.items[index].verdict;
        if (verdict != LUGE_VERDICT_AGREES && verdict != LUGE_VERDICT_SKIPPED) {
            return false;
        }
    }
    return true;
}

/* ---- The table ---- */

static void print_row(const luge_entrant *entrant)
{
    const luge_trial *trial = shown_trial(entrant);
    printf("%-13s", entrant->name);
    for (const column *figure = columns; figure < columns + LUGE_COUNT_OF(columns); figure++) {
        int width = (int)strlen(figure->heading);
        if (trial != NULL) {
            printf("  %*.*f", width, figure->decimals, value_of(trial, figure) / figure->unit);
        } else {
            printf("  %*s", width, "-");
        }
    }
    printf("  %s\n", verdict_names[entrant->verdict]);
}

void luge_comparison_print_table(const luge_comparison *comparison)
{
    printf("%-13s", "collector");
    for (size_t index = 0; index < LUGE_COUNT_OF(columns); index++) {
        printf("  %s", columns[index].heading);
    }
    puts("  result");
    for (size_t index = 0; index < comparison->entrants.count; index++) {
        print_row(&comparison->entrants.items[index]);
    }
    const char *gap = "\n";
    for (size_t index = 0; index < comparison->entrants.count; index++) {
        const luge_entrant *entrant = &comparison->entrants.items[index];
        if (entrant->remark != NULL) {
            printf("%s%s: %s\n", gap, entrant->name,
                   luge_printable(comparison->request->arena, entrant->remark));
            gap = "";
        }
    }
}

/* ---- JSON ---- */

static void print_figures(const luge_trial *trial)
{
    printf(", \"exit_status\": %d", WEXITSTATUS(trial->wait_status));
    for (const column *figure = columns; figure < columns + LUGE_COUNT_OF(columns); figure++) {
        printf(", \"%s\": %.15g", figure->key, value_of(trial, figure));
    }
}

static void print_entrant(const luge_entrant *entrant)
{
    printf("  {\"name\": \"%s\", \"result\": \"%s\", \"remark\": ", entrant->name,
           verdict_names[entrant->verdict]);
    luge_write_json_string(stdout, entrant->remark);
    const luge_trial *trial = shown_trial(entrant);
    if (trial != NULL) {
        print_figures(trial);
    }
    printf(", \"times_ms\": [");
    for (size_t index = 0; index < entrant->trials.count; index++) {
        printf("%s%.15g", index > 0 ? ", " : "", entrant->trials.items[index].time_ms);
    }
    printf("]}");
}

void luge_comparison_print_json(const luge_comparison *comparison)
{
    printf("{\"file\": ");
    luge_write_json_string(stdout, comparison->request->file);
    printf(", \"runs\": %zu, \"agree\": %s, \"collectors\": [\n", comparison->run_count,
           luge_comparison_agrees(comparison) ? "true" : "false");
    for (size_t index = 0; index < comparison->entrants.count; index++) {
        print_entrant(&comparison->entrants.items[index]);
        puts(index + 1 < comparison->entrants.count ? "," : "");
    }
    puts("]}");
}
