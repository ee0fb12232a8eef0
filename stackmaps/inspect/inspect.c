/* Reads a file, works out all that was asked for, and only then writes. */
#include "stackmaps/inspect/report.h"
#include "support/quote.h"

#include <string.h>

static bool is_named(const char *name, const char *wanted)
{
    return name != NULL && strcmp(name, wanted) == 0;
}

static bool select_functions(luge_map_report *report, luge_error *error)
{
    const char *wanted = report->options->function;
    bool is_found = wanted == NULL;
    for (size_t index = 0; index < report->file.binaries.count; index++) {
        luge_binary *binary = report->file.binaries.items[index];
        for (size_t next = 0; next < binary->functions.count; next++) {
            luge_mapped_function *function = &binary->functions.items[next];
            function->is_selected = wanted == NULL || is_named(function->name, wanted) ||
                                    is_named(function->source_name, wanted);
            if (function->is_selected) {
                LUGE_PUSH(report->arena, &binary->selected, function);
                is_found = true;
            }
        }
    }
    return is_found || luge_fail(error, "no function called '%s' has a stack map",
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
