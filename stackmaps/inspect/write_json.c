/* The report as JSON, a record a line. It is written as it goes, since a tree of a large file's
 * locations would take many times the memory of the file. */
#include "stackmaps/inspect/meaning.h"
#include "stackmaps/inspect/report.h"
#include "support/quote.h"

#include <inttypes.h>

typedef struct writer {
    const luge_map_report *report;
    FILE *output;
    const luge_binary *binary;
    luge_disassembler *disassembler;
    const luge_mapped_function *function;
    luge_meaning meaning;
} writer;

/* What goes before the item at `index` of a list: on the same line, or on a new one. */
static const char *comma(size_t index)
{
    return index > 0 ? "," : "";
}

static const char *new_line(size_t index)
{
    return index > 0 ? ",\n" : "\n";
}

/* Continues an object with a key and its text, unless that is NULL. */
static void write_optional(const writer *out, const char *key, const char *text)
{
    if (text != NULL) {
        fprintf(out->output, ",\"%s\":", key);
        luge_write_json_string(out->output, text);
    }
}

/* Writes `before` and a number. Locations are most of a report, and printf is slow at them. */
static void write_number(const writer *out, const char *before, int64_t number)
{
    char digits[sizeof "-9223372036854775808"];
    char *start = digits + sizeof digits;
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    do {
        *--start = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest != 0);
    if (number < 0) {
        *--start = '-';
    }
    fputs_unlocked(before, out->output);
    fwrite_unlocked(start, 1, (size_t)(digits + sizeof digits - start), out->output);
}

/* ---- Records ---- */

static void write_location(const writer *out, const luge_location *location)
{
    static const char *const openings[] = {
        [LUGE_LOCATION_REGISTER] = "{\"kind\":\"register\",\"size\":",
        [LUGE_LOCATION_DIRECT] = "{\"kind\":\"direct\",\"size\":",
        [LUGE_LOCATION_INDIRECT] = "{\"kind\":\"indirect\",\"size\":",
        [LUGE_LOCATION_CONSTANT] = "{\"kind\":\"constant\",\"size\":",
    };
    write_number(out, openings[location->kind], location->size_bytes);
    if (location->kind == LUGE_LOCATION_CONSTANT) {
        write_number(out, ",\"value\":", location->value);
    } else {
        write_number(out, ",\"register\":", location->dwarf_register);
        write_number(out, ",\"offset\":", location->offset_bytes);
    }
    fputc_unlocked('}', out->output);
}

static void write_locations(const writer *out, const luge_stackmap_record *record)
{
    fputs(",\"locations\":[", out->output);
    for (size_t index = 0; index < record->location_count; index++) {
        fputs_unlocked(comma(index), out->output);
        write_location(out, &record->locations[index]);
    }
    fputs("],\"live_outs\":[", out->output);
    for (size_t index = 0; index < record->live_out_count; index++) {
        fprintf(out->output, "%s{\"register\":%u,\"size\":%u}", comma(index),
                record->live_outs[index].dwarf_register, record->live_outs[index].size_bytes);
    }
    fputc(']', out->output);
}

static void write_values(const writer *out, const luge_stackmap_record *record)
{
    fputs(",\"values\":[", out->output);
    for (size_t index = 0; index < out->meaning.values.count; index++) {
        const luge_recorded_value *value = &out->meaning.values.items[index];
        fprintf(out->output, "%s{\"role\":\"%s\",\"location\":%td", comma(index),
                luge_role_name(value->role), value->location - record->locations);
        if (value->base != NULL) {
            fprintf(out->output, ",\"base\":%td", value->base - record->locations);
        }
        write_optional(out, "variable", value->variable);
        fputc('}', out->output);
    }
    fputc(']', out->output);
}

static void write_inlined(const writer *out)
{
    const luge_debug_scope *scope = &out->meaning.scope;
    for (size_t index = 0; index < scope->inlined.count; index++) {
        fputs(index == 0 ? ",\"inlined\":[" : ",", out->output);
        luge_write_json_string(out->output, scope->inlined.items[index]);
    }
    if (scope->inlined.count > 0) {
        fputc(']', out->output);
    }
}

static void write_record(writer *out, const luge_stackmap_record *record)
{
    luge_meaning_explain(out->binary, out->function, record, &out->meaning);
    fprintf(out->output, "{\"id\":%" PRIu64 ",\"offset\":%" PRIu32 ",\"kind\":\"%s\"", record->id,
            record->offset_bytes, out->meaning.kind);
    if (out->meaning.source.file != NULL) {
        write_optional(out, "file", out->meaning.source.file);
        fprintf(out->output, ",\"line\":%d", out->meaning.source.line);
    }
    write_inlined(out);
    write_locations(out, record);
    write_values(out, record);
    fputc('}', out->output);
}

/* ---- Maps ---- */

static void write_instructions(const writer *out)
{
    luge_arena scratch = {0};
    luge_machine_code code = luge_disassemble(out->disassembler, &scratch, out->function);
    fputs(",\"instructions\":[", out->output);
    for (size_t index = 0; index < code.count; index++) {
        fprintf(out->output, "%s{\"offset\":%" PRIu64 ",\"size\":%zu", new_line(index),
                code.items[index].offset_bytes, code.items[index].size_bytes);
        write_optional(out, "text", code.items[index].text);
        fputc('}', out->output);
    }
    fputc(']', out->output);
    luge_arena_free(&scratch);
}

static void write_function(writer *out)
{
    const luge_mapped_function *function = out->function;
    fputs("{\"name\":", out->output);
    luge_write_json_string(out->output, function->name);
    write_optional(out, "source_name", function->source_name);
    fprintf(out->output, ",\"address\":%" PRIu64 ",\"stack_size\":%" PRIu64 ",\"records\":[",
            function->place.address, function->map->stack_size_bytes);
    for (size_t index = 0; index < function->map->record_count; index++) {
        fputs(new_line(index), out->output);
        write_record(out, &function->map->records[index]);
    }
    fputc(']', out->output);
    if (out->report->options->disassemble) {
        write_instructions(out);
    }
    fputc('}', out->output);
}

static void write_module(writer *out, const luge_mapped_module *module)
{
    size_t written = 0;
    fprintf(out->output, "{\"machine\":%u", out->binary->header.e_machine);
    write_optional(out, "member", out->binary->member);
    fputs(",\"functions\":[", out->output);
    for (size_t index = 0; index < module->function_count; index++) {
        out->function = &out->binary->functions.items[module->first_function + index];
        if (out->function->is_selected) {
            fputs(new_line(written++), out->output);
            write_function(out);
        }
    }
    fputs("]}", out->output);
}

static void write_maps(writer *out)
{
    const luge_inspected_file *file = &out->report->file;
    size_t written = 0;
    fputs("\"maps\":[", out->output);
    for (size_t index = 0; index < file->binaries.count; index++) {
        out->binary = file->binaries.items[index];
        out->disassembler = out->report->disassemblers[index];
        for (size_t module = 0; module < out->binary->modules.count; module++) {
            fputs(new_line(written++), out->output);
            write_module(out, &out->binary->modules.items[module]);
        }
    }
    fputc(']', out->output);
}

/* ---- The root table ---- */

static void write_slot(const writer *out, luge_frame_slot slot)
{
    fprintf(out->output, "\"register\":%u,\"offset\":%" PRId32,
            luge_slot_dwarf_register(out->binary->machine, slot), slot.offset_bytes);
}

static void write_row(const writer *out, uint64_t address, luge_table_entry *entry)
{
    fprintf(out->output, "{\"address\":%" PRIu64, address);
    if (out->binary->machine->target == LUGE_TABLE_AARCH64) {
        fprintf(out->output, ",\"stack_size\":%" PRIu64, entry->frame_size_bytes);
    }
    fputs(",\"roots\":[", out->output);
    luge_frame_root root;
    for (size_t index = 0; luge_table_next_root(entry, &root); index++) {
        fprintf(out->output, "%s{", comma(index));
        write_slot(out, root.slot);
        if (root.is_derived) {
            fputs(",\"base\":{", out->output);
            write_slot(out, root.base);
            fputc('}', out->output);
        }
        fputc('}', out->output);
    }
    fputs("]}", out->output);
}

static void write_table(const writer *out)
{
    const luge_binary *binary = out->binary;
    size_t written = 0;
    fputs(",\n\"table\":[", out->output);
    for (size_t index = 0; index < luge_table_count(binary->table); index++) {
        luge_table_entry entry;
        uint64_t address = binary->code_start + luge_table_at(binary->table, index, &entry);
        if (luge_selects_address(out->report, binary, address)) {
            fputs(new_line(written++), out->output);
            write_row(out, address, &entry);
        }
    }
    fputc(']', out->output);
}

/* ---- Summaries ---- */

static void write_problems(const writer *out)
{
    fputs(",\n\"problems\":[", out->output);
    for (size_t index = 0; index < out->report->problems.count; index++) {
        const luge_problem *problem = &out->report->problems.items[index];
        fprintf(out->output, "%s{\"address\":%" PRIu64, new_line(index), problem->address);
        write_optional(out, "member", problem->binary->member);
        write_optional(out, "function", problem->function != NULL ? problem->function->name : NULL);
        write_optional(out, "message", problem->message);
        fputc('}', out->output);
    }
    fputc(']', out->output);
}

static void write_stats(const luge_map_stats *stats, FILE *output)
{
    fprintf(output,
            ",\n\"stats\":{\"safepoints\":%zu,\"llvm_bytes\":%zu,\"table_bytes\":%zu,"
            "\"table_safepoints\":%zu,\"functions\":%zu,\"statepoints\":%zu,\"roots\":%zu,"
            "\"derived\":%zu,\"most_roots\":%zu}",
            stats->safepoints, stats->llvm_bytes, stats->table_bytes, stats->table_safepoints,
            stats->functions, stats->statepoints, stats->roots, stats->derived, stats->most_roots);
}

void luge_write_maps_json(const luge_map_report *report, FILE *output)
{
    writer out = {.report = report, .output = output};
    fputc('{', output);
    write_maps(&out);
    /* Only an executable has a table, and an executable is never one of several binaries. */
    out.binary = report->file.binaries.items[0];
    if (report->file.archive == NULL && out.binary->table != NULL) {
        write_table(&out);
    }
    if (report->options->check) {
        write_problems(&out);
    }
    write_stats(&report->stats, output);
    fputs("}\n", output);
}
