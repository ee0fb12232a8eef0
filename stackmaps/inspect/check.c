/* Finds what would break a collector. Only statepoints are judged.
 *
 * Another compiler's frames may be walked by frame pointer or by size. A Luge executable's need a
 * frame pointer, and its root table must say exactly what LLVM's section says. */
#include "stackmaps/frame_roots.h"
#include "stackmaps/inspect/frames.h"
#include "stackmaps/inspect/meaning.h"
#include "stackmaps/inspect/report.h"
#include "stackmaps/table_format.h"
#include "support/map.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct checker {
    luge_map_report *report;
    const luge_binary *binary;
    const luge_mapped_function *function;
    luge_machine_code code;
    bool has_frame_pointer;
    uint64_t address; /* at which a problem is reported */
    luge_meaning meaning;
    luge_stackmap_vector roots; /* the record's luge_frame_root items */
    luge_map seen;              /* from a return address, as a luge_place, to its record */
} checker;

__attribute__((format(printf, 2, 3))) static void complain(checker *check, const char *format, ...)
{
    luge_arena *arena = check->report->arena;
    va_list arguments;
    va_start(arguments, format);
    const char *message = luge_arena_format_list(arena, format, arguments);
    va_end(arguments);
    LUGE_PUSH(arena, &check->report->problems,
              (luge_problem){check->binary, check->function, check->address, message});
}

/* ---- Calls and frames ---- */

static void check_frame(checker *check)
{
    const luge_binary *binary = check->binary;
    bool is_dynamic = check->function->map->stack_size_bytes == LUGE_STACK_SIZE_DYNAMIC;
    if (check->code.count == 0) {
        complain(check, "the file has no code at the function's address");
    } else if (is_dynamic && binary->machine->target == LUGE_TABLE_AARCH64) {
        complain(check, "the frame cannot be walked: its size is not fixed, and on AArch64 the "
                        "frame pointer does not lead to the caller's stack pointer");
    } else if (is_dynamic && !check->has_frame_pointer) {
        complain(check, "the frame cannot be walked: it has no fixed size and no frame pointer");
    } else if (binary->table != NULL && !check->has_frame_pointer) {
        complain(check, "the frame cannot be walked: Luge's runtime needs a frame pointer");
    }
}

static void check_call(checker *check, const luge_stackmap_record *record)
{
    const luge_machine_instruction *call =
        luge_instruction_before(&check->code, record->offset_bytes);
    if (call == NULL || !luge_is_call(call)) {
        complain(check, "the return address follows no call");
    } else if (!check->has_frame_pointer &&
               luge_pushes_arguments(&check->code, call, check->function->map->stack_size_bytes)) {
        complain(check, "the frame cannot be walked: arguments are pushed for the call, so the "
                        "recorded size is too small, and there is no frame pointer");
    }
}

/* ---- Roots ---- */

static bool is_in_frame(const checker *check, const luge_location *slot)
{
    const luge_machine *machine = check->binary->machine;
    uint64_t size_bytes = check->function->map->stack_size_bytes;
    int64_t frame_bytes = size_bytes <= UINT32_MAX ? (int64_t)size_bytes : UINT32_MAX;
    int64_t start = slot->offset_bytes;
    int64_t end = start + slot->size_bytes;
    if (slot->dwarf_register == machine->stack_pointer) {
        return start >= 0 && end <= frame_bytes;
    }
    if (machine->target == LUGE_TABLE_X86_64) {
        /* RBP points at the frame's top word, which holds the caller's RBP. */
        return start >= LUGE_SLOT_BYTES - frame_bytes && end <= 0;
    }
    return start >= -frame_bytes && end <= frame_bytes;
}

static void check_root(checker *check, const luge_location *root)
{
    const luge_machine *machine = check->binary->machine;
    luge_spelling shown = luge_spell_location(machine, root);
    if (root->kind == LUGE_LOCATION_REGISTER) {
        complain(check, "a root is in the register %s", shown.text);
    } else if (root->dwarf_register != machine->stack_pointer &&
               root->dwarf_register != machine->frame_pointer) {
        complain(check, "the slot %s is addressed from a register that a stack walk cannot recover",
                 shown.text);
    } else if (!is_in_frame(check, root)) {
        complain(check, "the slot %s is outside its frame", shown.text);
    } else if (root->dwarf_register == machine->frame_pointer && !check->has_frame_pointer) {
        complain(check, "the slot %s is addressed from a frame pointer that is never set up",
                 shown.text);
    }
}

/* Returns whether `check->roots` could be listed. */
static bool check_roots(checker *check, const luge_stackmap_record *record)
{
    size_t problems_before = check->report->problems.count;
    for (size_t index = 0; index < check->meaning.values.count; index++) {
        const luge_recorded_value *value = &check->meaning.values.items[index];
        if (luge_role_is_traced(value->role) && value->location->kind != LUGE_LOCATION_CONSTANT) {
            check_root(check, value->location);
        }
    }
    luge_stackmap_error cause;
    bool is_listed =
        luge_frame_roots_list(record, check->binary->machine->target, &check->roots, &cause);
    if (!is_listed && check->report->problems.count == problems_before) {
        complain(check, "%s", cause.message);
    }
    return is_listed;
}

/* ---- The root table ---- */

static void complain_of_root(checker *check, const char *verb, const luge_frame_root *root)
{
    const luge_machine *machine = check->binary->machine;
    complain(check, "the root table disagrees with LLVM's section: it %s %s%s%s", verb,
             luge_spell_slot(machine, root->slot).text, root->is_derived ? " from " : "",
             root->is_derived ? luge_spell_slot(machine, root->base).text : "");
}

static int compare_roots(const luge_frame_root *left, const luge_frame_root *right)
{
    int order = left->is_derived - right->is_derived;
    if (order == 0) {
        order = luge_slot_compare(left->slot, right->slot);
    }
    return order != 0 ? order : luge_slot_compare(left->base, right->base);
}

/* Both lists are in the same order, so one merge finds what either lacks. */
static void check_entry_roots(checker *check, luge_table_entry *entry)
{
    const luge_frame_root *expected = check->roots.items;
    size_t next = 0;
    luge_frame_root found;
    while (luge_table_next_root(entry, &found)) {
        while (next < check->roots.count && compare_roots(&expected[next], &found) < 0) {
            complain_of_root(check, "lacks", &expected[next++]);
        }
        if (next < check->roots.count && compare_roots(&expected[next], &found) == 0) {
            next++;
        } else {
            complain_of_root(check, "adds", &found);
        }
    }
    while (next < check->roots.count) {
        complain_of_root(check, "lacks", &expected[next++]);
    }
}

static void check_entry(checker *check)
{
    const luge_binary *binary = check->binary;
    luge_table_entry entry;
    if (!luge_table_find(binary->table, check->address - binary->code_start, &entry)) {
        complain(check, "the root table disagrees with LLVM's section: it lacks this safepoint");
        return;
    }
    if (binary->machine->target == LUGE_TABLE_AARCH64 &&
        entry.frame_size_bytes != check->function->map->stack_size_bytes) {
        complain(check,
                 "the root table disagrees with LLVM's section: its frame has %" PRIu64 " bytes",
                 entry.frame_size_bytes);
    }
    check_entry_roots(check, &entry);
}

static void check_unexplained_rows(checker *check)
{
    const luge_binary *binary = check->binary;
    check->function = NULL;
    for (size_t index = 0; index < luge_table_count(binary->table); index++) {
        luge_table_entry entry;
        check->address = binary->code_start + luge_table_at(binary->table, index, &entry);
        if (luge_selects_address(check->report, binary, check->address) &&
            luge_map_get(&check->seen, &(luge_place){0, check->address}, sizeof(luge_place)) ==
                NULL) {
            complain(check, "the root table disagrees with LLVM's section: it adds this safepoint");
        }
    }
}

/* ---- Functions ---- */

static bool have_same_roots(const checker *check, const luge_stackmap_record *other)
{
    luge_stackmap_vector roots = {0};
    luge_stackmap_error cause;
    bool same = luge_frame_roots_list(other, check->binary->machine->target, &roots, &cause) &&
                roots.count == check->roots.count;
    for (size_t index = 0; same && index < roots.count; index++) {
        same = compare_roots((luge_frame_root *)roots.items + index,
                             (luge_frame_root *)check->roots.items + index) == 0;
    }
    free(roots.items);
    return same;
}

static void check_statepoint(checker *check, const luge_stackmap_record *record)
{
    luge_place place = luge_record_place(check->function, record);
    const luge_stackmap_record *twin = luge_map_get(&check->seen, &place, sizeof place);
    luge_map_set(check->report->arena, &check->seen, &place, sizeof place, (void *)record);
    check->address = place.address;
    check->report->checked_count++;
    check_call(check, record);
    if (!check_roots(check, record)) {
        return;
    }
    /* A linker keeps the records of every copy of a COMDAT function, but the code of only one. */
    if (twin != NULL && !have_same_roots(check, twin)) {
        complain(check, "two records give this return address different roots");
    }
    if (check->binary->table != NULL) {
        check_entry(check);
    }
}

static void check_function(checker *check, luge_disassembler *disassembler)
{
    const luge_stackmap_function *map = check->function->map;
    luge_arena scratch = {0};
    check->code = luge_disassemble(disassembler, &scratch, check->function);
    check->has_frame_pointer = luge_has_frame_pointer(&check->code);
    check->address = check->function->place.address;
    bool is_first = true;
    for (size_t index = 0; index < map->record_count; index++) {
        luge_meaning_decode(check->binary, check->function, &map->records[index], &check->meaning);
        if (check->meaning.is_statepoint && is_first) {
            check_frame(check);
            is_first = false;
        }
        if (check->meaning.is_statepoint && check->code.count > 0) {
            check_statepoint(check, &map->records[index]);
        }
    }
    luge_arena_free(&scratch);
}

void luge_check_binary(luge_map_report *report, const luge_binary *binary,
                       luge_disassembler *disassembler)
{
    checker check = {.report = report, .binary = binary};
    for (size_t index = 0; index < binary->functions.count; index++) {
        check.function = &binary->functions.items[index];
        if (check.function->is_selected) {
            check_function(&check, disassembler);
        }
    }
    if (binary->table != NULL) {
        check_unexplained_rows(&check);
    }
    free(check.roots.items);
}
