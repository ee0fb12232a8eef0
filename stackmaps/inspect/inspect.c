/* Reads a file, works out all that was asked for, and only then writes. */
#include "stackmaps/inspect/meaning.h"
#include "stackmaps/inspect/report.h"
#include "support/quote.h"

#include <string.h>

typedef bool function_test(const luge_binary *binary, const luge_mapped_function *function,
                           const char *wanted);

static bool equals(const char *name, const char *wanted)
{
    return name != NULL && strcmp(name, wanted) == 0;
}

static bool is_named(const luge_binary *binary, const luge_mapped_function *function,
                     const char *wanted)
{
    (void)binary;
    return wanted == NULL || equals(function->name, wanted) ||
           equals(function->source_name, wanted);
}

/* Whether one of the function's records lies in an inlined copy of `wanted`. */
static bool has_inlined(const luge_binary *binary, const luge_mapped_function *function,
                        const char *wanted)
{
    luge_meaning meaning = {0};
    for (size_t index = 0; binary->debug != NULL && index < function->map->record_count; index++) {
        luge_meaning_explain(binary, function, &function->map->records[index], &meaning);
        for (size_t depth = 0; depth < meaning.scope.inlined.count; depth++) {
            if (equals(meaning.scope.inlined.items[depth], wanted)) {
                return true;
            }
        }
    }
    return false;
}

/* Returns whether any function passes the test. */
static bool select_by(luge_map_report *report, function_test *test)
{
    bool is_found = false;
    for (size_t index = 0; index < report->file.binaries.count; index++) {
        luge_binary *binary = report->file.binaries.items[index];
        for (size_t next = 0; next < binary->functions.count; next++) {
            luge_mapped_function *function = &binary->functions.items[next];
            function->is_selected = test(binary, function, report->options->function);
            if (function->is_selected) {
                LUGE_PUSH(report->arena, &binary->selected, function);
                is_found = true;
            }
        }
    }
    return is_found;
}

static bool select_functions(luge_map_report *report, luge_error *error)
{
    const char *wanted = report->options->function;
    return select_by(report, is_named) || wanted == NULL || select_by(report, has_inlined) ||
           luge_fail(error, "no function called '%s' has a stack map",
                     luge_printable(report->arena, wanted));
}

bool luge_selects_address(const luge_map_report *report, const luge_binary *binary,
                          uint64_t address)
{
    if (report->options->function == NULL) {
        return true;
    }
    for (size_t index = 0; index < binary->selected.count; index++) {
        const luge_mapped_function *function = binary->selected.items[index];
        if (address - 1 - function->place.address < function->size_bytes) {
            return true;
        }
    }
    return false;
}

static bool study_binary(luge_map_report *report, size_t index, luge_error *error)
{
    const luge_inspect_options *options = report->options;
    const luge_binary *binary = report->file.binaries.items[index];
    if (options->check && binary->modules.count == 0) {
        return luge_fail(error, "has no section " LUGE_LLVM_MAPS_SECTION
                                " to check its root table against");
    }
    if (options->check || options->disassemble) {
        report->disassemblers[index] = luge_disassembler_open(binary, error);
        if (report->disassemblers[index] == NULL) {
            return false;
        }
    }
    if (options->check) {
        luge_check_binary(report, binary, report->disassemblers[index]);
    }
    if (options->stats || options->json) {
        luge_count_binary(report, binary);
    }
    return true;
}

static bool study_and_write(luge_map_report *report, FILE *output, luge_error *error)
{
    for (size_t index = 0; index < report->file.binaries.count; index++) {
        if (!study_binary(report, index, error)) {
            return false;
        }
    }
    if (report->options->json) {
        luge_write_maps_json(report, output);
    } else {
        luge_write_maps_text(report, output);
    }
    size_t count = report->problems.count;
    return count == 0 || luge_fail(error, "%zu problem%s", count, count == 1 ? "" : "s");
}

bool luge_inspect(const char *path, const luge_inspect_options *options, FILE *output,
                  luge_error *error)
{
    luge_arena arena = {0};
    luge_map_report report = {.arena = &arena, .options = options};
    bool succeeded = luge_inspected_file_open(&arena, path, &report.file, error);
    report.disassemblers = LUGE_NEW_MANY(&arena, luge_disassembler *, report.file.binaries.count);
    succeeded =
        succeeded && select_functions(&report, error) && study_and_write(&report, output, error);
    for (size_t index = 0; index < report.file.binaries.count; index++) {
        luge_disassembler_close(report.disassemblers[index]);
    }
    luge_inspected_file_close(&report.file);
    luge_arena_free(&arena);
    return succeeded;
}
