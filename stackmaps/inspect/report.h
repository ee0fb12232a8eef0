/* All that is worked out about a file before anything is written. */
#ifndef LUGE_STACKMAPS_INSPECT_REPORT_H
#define LUGE_STACKMAPS_INSPECT_REPORT_H

#include "stackmaps/inspect/disassembler.h"
#include "stackmaps/inspect/inspect.h"

/* Something that would break a collector. */
typedef struct luge_problem {
    const luge_binary *binary;
    const luge_mapped_function *function; /* or NULL */
    uint64_t address;
    const char *message; /* safe to print */
} luge_problem;

/* The last bucket of the histogram counts all statepoints with that many roots or more. */
enum { LUGE_ROOT_BUCKETS = 17 };

/* Over the selected functions. Roots are counted in 8-byte lanes. */
typedef struct luge_map_stats {
    size_t maps;
    size_t functions;
    size_t safepoints; /* records of every kind */
    size_t statepoints;
    size_t roots;
    size_t derived;
    size_t most_roots;
    size_t with_roots[LUGE_ROOT_BUCKETS];
    size_t llvm_bytes;
    size_t table_bytes;
    size_t table_safepoints;
    bool table_is_real; /* it is the file's own, not one built to be measured */
} luge_map_stats;

typedef struct luge_map_report {
    luge_arena *arena;
    const luge_inspect_options *options;
    luge_inspected_file file;
    luge_disassembler **disassemblers; /* for each binary; NULL unless needed */
    LUGE_ARRAY(luge_problem) problems;
    size_t checked_count; /* of statepoints */
    luge_map_stats stats;
} luge_map_report;

/* Adds the problems of a binary's selected functions to the report. */
void luge_check_binary(luge_map_report *report, const luge_binary *binary,
                       luge_disassembler *disassembler);

/* Adds a binary's selected functions to the report's statistics. */
void luge_count_binary(luge_map_report *report, const luge_binary *binary);

/* Whether a row of the binary's root table, for `address`, belongs in the report. */
bool luge_selects_address(const luge_map_report *report, const luge_binary *binary,
                          uint64_t address);

/* Writes the report for people to read. */
void luge_write_maps_text(const luge_map_report *report, FILE *output);

/* Writes the report as one JSON object. */
void luge_write_maps_json(const luge_map_report *report, FILE *output);

#endif
