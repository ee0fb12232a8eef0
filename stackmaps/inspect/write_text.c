/* The report as text. Every name from the file goes through luge_printable. */
#include "stackmaps/inspect/meaning.h"
#include "stackmaps/inspect/report.h"
#include "support/assert.h"
#include "support/quote.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The columns at which a record's values, and the notes beside an instruction, start. */
enum { VALUE_COLUMN = 6, NOTE_COLUMN = 48 };

enum { FAST_CONVENTION = 8 };

/* What LLVM gives a statepoint that was not numbered, and puts in place of an undefined value. */
#define DEFAULT_STATEPOINT_ID UINT64_C(0xABCDEF00)
#define UNDEFINED_VALUE INT64_C(0xFEFEFEFE)

typedef struct printer {
    const luge_map_report *report;
    FILE *output;
    const luge_binary *binary;
    const luge_mapped_function *function;
    luge_meaning meaning;
} printer;

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static const char *shown(const printer *out, const char *text)
{
    return luge_printable(out->report->arena, text);
}

/* ---- Records ---- */

static void print_value(const printer *out, const luge_recorded_value *value, int column)
{
    const luge_machine *machine = out->binary->machine;
    const luge_location *location = value->location;
    fprintf(out->output, "%*s%-9s%s", column, "", luge_role_name(value->role),
            luge_spell_location(machine, location).text);
    if (value->base != NULL) {
        fprintf(out->output, " from %s", luge_spell_location(machine, value->base).text);
    }
    if (location->kind == LUGE_LOCATION_CONSTANT) {
        fputs(location->value == UNDEFINED_VALUE ? " (undef)" : "", out->output);
    } else if (luge_role_is_traced(value->role) && location->size_bytes > 8) {
        fprintf(out->output, " (%u lanes)", location->size_bytes / 8U);
    } else if (location->size_bytes != 8) {
        fprintf(out->output, " (%u byte%s)", location->size_bytes, plural(location->size_bytes));
    }
    if (value->variable != NULL) {
        fprintf(out->output, "  %s", shown(out, value->variable));
    }
    fputc('\n', out->output);
}

static void print_statepoint_traits(const luge_meaning *meaning, FILE *output)
{
    const luge_statepoint *statepoint = &meaning->statepoint;
    if (statepoint->calling_convention == FAST_CONVENTION) {
        fputs(", fastcc", output);
    } else if (statepoint->calling_convention != 0) {
        fprintf(output, ", cc %" PRIu64, statepoint->calling_convention);
    }
    if (statepoint->flags != 0) {
        fprintf(output, ", flags %" PRIu64, statepoint->flags);
    }
    if (meaning->values.count == 0) {
        fputs(", no roots", output);
    }
}

static void print_heading(const printer *out, const luge_stackmap_record *record)
{
    const luge_meaning *meaning = &out->meaning;
    fputs(meaning->kind, out->output);
    if (!meaning->is_statepoint || record->id != DEFAULT_STATEPOINT_ID) {
        fprintf(out->output, " %" PRIu64, record->id);
    }
    if (meaning->is_statepoint) {
        print_statepoint_traits(meaning, out->output);
    }
    if (meaning->source.file != NULL) {
        fprintf(out->output, "  %s:%d", shown(out, meaning->source.file), meaning->source.line);
    }
    size_t depth = meaning->scope.inlined.count;
    if (depth > 0) {
        fprintf(out->output, " in inlined %s", shown(out, meaning->scope.inlined.items[depth - 1]));
    }
    fputc('\n', out->output);
}

/* Continues the current line with the record's heading, and puts its values under it. */
static void print_record(printer *out, const luge_stackmap_record *record, int value_column)
{
    luge_meaning_explain(out->binary, out->function, record, &out->meaning);
    print_heading(out, record);
    for (size_t index = 0; index < out->meaning.values.count; index++) {
        print_value(out, &out->meaning.values.items[index], value_column);
    }
    for (size_t index = 0; index < record->live_out_count; index++) {
        const luge_live_out *live = &record->live_outs[index];
        fprintf(out->output, "%*slive-out %s (%u byte%s)\n", value_column, "",
                luge_spell_register(out->binary->machine, live->dwarf_register).text,
                live->size_bytes, plural(live->size_bytes));
    }
}

static void print_record_with_address(printer *out, const luge_stackmap_record *record)
{
    fprintf(out->output, "  0x%" PRIx64 "  ", luge_record_place(out->function, record).address);
    print_record(out, record, VALUE_COLUMN);
}

/* ---- Disassembly ---- */

/* A record, and the offset of a byte of the instruction that it belongs beside. */
typedef struct note {
    uint64_t offset_bytes;
    const luge_stackmap_record *record;
} note;

static int compare_notes(const void *left_item, const void *right_item)
{
    const note *left = left_item;
    const note *right = right_item;
    if (left->offset_bytes != right->offset_bytes) {
        return left->offset_bytes < right->offset_bytes ? -1 : 1;
    }
    return (left->record > right->record) - (left->record < right->record);
}

/* A statepoint belongs to the call before its address, any other record to what follows. */
static note *sorted_notes(const printer *out, luge_arena *arena)
{
    const luge_stackmap_function *map = out->function->map;
    note *notes = LUGE_NEW_MANY(arena, note, map->record_count);
    for (size_t index = 0; index < map->record_count; index++) {
        const luge_stackmap_record *record = &map->records[index];
        bool follows =
            record->offset_bytes > 0 &&
            luge_read_statepoint(out->binary, out->function, record, &(luge_statepoint){0});
        notes[index] = (note){record->offset_bytes - (follows ? 1U : 0U), record};
    }
    qsort(notes, map->record_count, sizeof *notes, compare_notes);
    return notes;
}

/* Prints an instruction with the notes from `next` that belong to it, and returns the next note. */
static const note *print_instruction(printer *out, const luge_machine_instruction *instruction,
                                     const note *next, const note *end)
{
    int column = fprintf(out->output, "  0x%-6" PRIx64 " %s",
                         out->function->place.address + instruction->offset_bytes,
                         shown(out, instruction->text));
    for (; next < end && next->offset_bytes < instruction->offset_bytes + instruction->size_bytes;
         next++) {
        fprintf(out->output, "%*s", column < NOTE_COLUMN - 2 ? NOTE_COLUMN - column : 2, "");
        print_record(out, next->record, NOTE_COLUMN + 2);
        column = 0;
    }
    fputs(column != 0 ? "\n" : "", out->output);
    return next;
}

static void print_disassembly(printer *out, luge_disassembler *disassembler)
{
    luge_arena scratch = {0};
    luge_machine_code code = luge_disassemble(disassembler, &scratch, out->function);
    const note *next = sorted_notes(out, &scratch);
    const note *end = next + out->function->map->record_count;
    for (size_t index = 0; index < code.count; index++) {
        next = print_instruction(out, &code.items[index], next, end);
    }
    for (; next < end; next++) {
        print_record_with_address(out, next->record);
    }
    luge_arena_free(&scratch);
}

/* ---- Binaries ---- */

static void print_function(printer *out, luge_disassembler *disassembler)
{
    const luge_mapped_function *function = out->function;
    fprintf(out->output, "\n%s", luge_function_title(out->binary, function));
    if (function->name != NULL && function->source_name != NULL &&
        strcmp(function->name, function->source_name) != 0) {
        fprintf(out->output, " (%s)", shown(out, function->name));
    }
    fprintf(out->output, " at 0x%" PRIx64, function->place.address);
    if (function->map->stack_size_bytes == LUGE_STACK_SIZE_DYNAMIC) {
        fputs(", frame of no fixed size\n", out->output);
    } else {
        fprintf(out->output, ", frame of %" PRIu64 " bytes\n", function->map->stack_size_bytes);
    }
    if (out->report->options->disassemble) {
        print_disassembly(out, disassembler);
        return;
    }
    for (size_t index = 0; index < function->map->record_count; index++) {
        print_record_with_address(out, &function->map->records[index]);
    }
}

static void print_row(const printer *out, uint64_t address, luge_table_entry *entry)
{
    const luge_machine *machine = out->binary->machine;
    fprintf(out->output, "  0x%" PRIx64, address);
    if (machine->target == LUGE_TABLE_AARCH64) {
        fprintf(out->output, "  frame of %" PRIu64, entry->frame_size_bytes);
    }
    luge_frame_root root;
    bool is_empty = true;
    while (luge_table_next_root(entry, &root)) {
        fprintf(out->output, "%s %s", is_empty ? " " : ",",
                luge_spell_slot(machine, root.slot).text);
        if (root.is_derived) {
            fprintf(out->output, " from %s", luge_spell_slot(machine, root.base).text);
        }
        is_empty = false;
    }
    fputs(is_empty ? "  no roots\n" : "\n", out->output);
}

static void print_table(const printer *out)
{
    const luge_binary *binary = out->binary;
    LUGE_ASSERT(binary->machine != NULL, "a table was read for an unknown machine");
    size_t count = luge_table_count(binary->table);
    fprintf(out->output,
            "\nroot table: %zu safepoint%s in %zu bytes, for the code at 0x%" PRIx64 "\n", count,
            plural(count), luge_table_size_bytes(binary->table), binary->code_start);
    for (size_t index = 0; index < count; index++) {
        luge_table_entry entry;
        uint64_t address = binary->code_start + luge_table_at(binary->table, index, &entry);
        if (luge_selects_address(out->report, binary, address)) {
            print_row(out, address, &entry);
        }
    }
}

static void print_file_name(const printer *out, const luge_binary *binary)
{
    fputs(shown(out, out->report->file.path), out->output);
    if (binary->member != NULL) {
        fprintf(out->output, "(%s)", shown(out, binary->member));
    }
    fputs(": ", out->output);
}

static void print_module(printer *out, size_t number, luge_disassembler *disassembler)
{
    const luge_binary *binary = out->binary;
    const luge_mapped_module *module = &binary->modules.items[number];
    bool needs_heading = binary->modules.count > 1;
    for (size_t index = 0; index < module->function_count; index++) {
        out->function = &binary->functions.items[module->first_function + index];
        if (out->function->is_selected && needs_heading) {
            fprintf(out->output, "\nmap %zu of %zu\n", number + 1, binary->modules.count);
            needs_heading = false;
        }
        if (out->function->is_selected) {
            print_function(out, disassembler);
        }
    }
}

static void print_binary(printer *out, luge_disassembler *disassembler)
{
    const luge_binary *binary = out->binary;
    print_file_name(out, binary);
    if (binary->machine != NULL) {
        fputs(binary->machine->name, out->output);
    } else {
        fprintf(out->output, "ELF machine %u", binary->header.e_machine);
    }
    fprintf(out->output, ", %zu map%s of %zu function%s\n", binary->modules.count,
            plural(binary->modules.count), binary->functions.count,
            plural(binary->functions.count));
    for (size_t index = 0; index < binary->modules.count; index++) {
        print_module(out, index, disassembler);
    }
    if (binary->table != NULL) {
        print_table(out);
    }
}

/* ---- Summaries ---- */

static double share(size_t total, size_t count)
{
    return count > 0 ? (double)total / (double)count : 0;
}

static void print_stats(const luge_map_stats *stats, FILE *output)
{
    fprintf(output, "maps          %zu\nfunctions     %zu\n", stats->maps, stats->functions);
    fprintf(output, "safepoints    %zu, of which %zu are statepoints\n", stats->safepoints,
            stats->statepoints);
    fprintf(output, "roots         %zu, %.2f a statepoint, at most %zu\n", stats->roots,
            share(stats->roots, stats->statepoints), stats->most_roots);
    fprintf(output, "derived       %zu\n", stats->derived);
    fprintf(output, "LLVM's form   %zu bytes, %.1f a safepoint\n", stats->llvm_bytes,
            share(stats->llvm_bytes, stats->safepoints));
    fprintf(output, "root table    %zu bytes, %.1f a safepoint", stats->table_bytes,
            share(stats->table_bytes, stats->table_safepoints));
    if (!stats->table_is_real) {
        fprintf(output, ", if built for the %zu that it can hold", stats->table_safepoints);
    }
    fputs(stats->statepoints > 0 ? "\n\nroots  statepoints\n" : "\n", output);
    for (size_t roots = 0; roots < LUGE_ROOT_BUCKETS; roots++) {
        if (stats->with_roots[roots] > 0) {
            fprintf(output, "%5zu%c %11zu\n", roots, roots == LUGE_ROOT_BUCKETS - 1 ? '+' : ' ',
                    stats->with_roots[roots]);
        }
    }
}

static void print_problems(const printer *out)
{
    const luge_map_report *report = out->report;
    for (size_t index = 0; index < report->problems.count; index++) {
        const luge_problem *problem = &report->problems.items[index];
        print_file_name(out, problem->binary);
        if (problem->function != NULL) {
            fprintf(out->output, "%s at ", luge_function_title(problem->binary, problem->function));
        }
        fprintf(out->output, "0x%" PRIx64 ": %s\n", problem->address, problem->message);
    }
    if (report->problems.count == 0) {
        fprintf(out->output, "%s: no problems in %zu statepoint%s\n", shown(out, report->file.path),
                report->checked_count, plural(report->checked_count));
    }
}

void luge_write_maps_text(const luge_map_report *report, FILE *output)
{
    const luge_inspect_options *options = report->options;
    printer out = {.report = report, .output = output};
    const char *gap = "";
    bool lists = options->disassemble || !(options->stats || options->check);
    for (size_t index = 0; lists && index < report->file.binaries.count; index++) {
        out.binary = report->file.binaries.items[index];
        if (options->function == NULL || out.binary->selected.count > 0) {
            fputs(gap, output);
            print_binary(&out, report->disassemblers[index]);
            gap = "\n";
        }
    }
    if (options->stats) {
        fputs(gap, output);
        print_stats(&report->stats, output);
        gap = "\n";
    }
    if (options->check) {
        fputs(gap, output);
        print_problems(&out);
    }
}
