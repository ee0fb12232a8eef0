#include "stackmaps/inspect/disassembler.h"

#include "stackmaps/inspect/sections.h"

#include <dlfcn.h>
#include <llvm-c/Disassembler.h>
#include <stdlib.h>
#include <string.h>

/* The longest text of an instruction, which may quote a long name. */
enum { TEXT_CAPACITY = 1024 };

/* On x86-64 a branch's target follows at most two bytes of opcode. */
enum { MAX_OPCODE_BYTES = 2, DISPLACEMENT_BYTES = 4 };

struct luge_disassembler {
    const luge_binary *binary;
    LLVMDisasmContextRef context;
    __typeof__(LLVMDisasmInstruction) *decode;
    __typeof__(LLVMDisasmDispose) *dispose;
    size_t section;               /* in an object file, the one being read */
    luge_relocations relocations; /* of that section */
};

/* ---- The names of branch targets ---- */

static const char *name_at(const luge_binary *binary, luge_place place)
{
    const luge_symbol *symbol = luge_symbol_at(binary, place);
    return symbol != NULL ? symbol->name : NULL;
}

static const char *name_of_target(const luge_disassembler *disassembler, uint64_t branch_address,
                                  uint64_t target_address)
{
    const luge_binary *binary = disassembler->binary;
    bool is_x86 = binary->machine->target == LUGE_TABLE_X86_64;
    for (uint64_t opcode_bytes = 0; opcode_bytes <= MAX_OPCODE_BYTES; opcode_bytes++) {
        const luge_relocation *relocation =
            luge_relocation_at(&disassembler->relocations, branch_address + opcode_bytes);
        if (relocation != NULL) {
            luge_place place = relocation->symbol.place;
            place.address += (uint64_t)relocation->addend + (is_x86 ? DISPLACEMENT_BYTES : 0);
            return relocation->symbol.name != NULL ? relocation->symbol.name
                                                   : name_at(binary, place);
        }
    }
    return name_at(binary, (luge_place){disassembler->section, target_address});
}

static const char *look_up_symbol(void *disassembler, uint64_t value, uint64_t *type,
                                  uint64_t instruction_address, const char **comment)
{
    bool is_branch = *type == LLVMDisassembler_ReferenceType_In_Branch;
    *type = LLVMDisassembler_ReferenceType_InOut_None;
    *comment = NULL;
    return is_branch ? name_of_target(disassembler, instruction_address, value) : NULL;
}

static void enter_section(luge_disassembler *disassembler, size_t index)
{
    if (index == disassembler->section) {
        return;
    }
    const luge_binary *binary = disassembler->binary;
    luge_section section = {.index = index,
                            .size_bytes = luge_section_header(binary, index).sh_size};
    luge_error ignored; /* a damaged relocation only costs some names */
    disassembler->section = index;
    luge_relocations_read(binary, &section, &disassembler->relocations, &ignored);
}

/* ---- Loading ---- */

/* Sets the function pointer at `function`, which ISO C does not let a void * be cast to. */
static bool find_function(void *library, const char *name, void *function)
{
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

static bool start_target(void *library, const luge_binary *binary)
{
    static const char *const parts[] = {"TargetInfo", "TargetMC", "Disassembler"};
    for (size_t index = 0; index < LUGE_COUNT_OF(parts); index++) {
        const char *name = luge_arena_format(binary->arena, "LLVMInitialize%s%s",
                                             binary->machine->llvm_name, parts[index]);
        void (*start)(void) = NULL;
        if (!find_function(library, name, &start)) {
            return false;
        }
        start();
    }
    return true;
}

luge_disassembler *luge_disassembler_open(const luge_binary *binary, luge_error *error)
{
    const luge_machine *machine = binary->machine;
    if (machine == NULL) {
        luge_fail(error, "is for ELF machine %u; --disasm and --check know x86-64 and AArch64",
                  binary->header.e_machine);
        return NULL;
    }
    luge_disassembler *disassembler = LUGE_NEW(binary->arena, luge_disassembler);
    __typeof__(LLVMCreateDisasmCPUFeatures) *create = NULL;
    /* LLVM cannot be unloaded safely, so it stays until the process ends. */
    void *library = dlopen(LUGE_LLVM_LIBRARY, RTLD_LAZY | RTLD_LOCAL);
    if (library == NULL || !start_target(library, binary) ||
        !find_function(library, "LLVMCreateDisasmCPUFeatures", &create) ||
        !find_function(library, "LLVMDisasmInstruction", &disassembler->decode) ||
        !find_function(library, "LLVMDisasmDispose", &disassembler->dispose)) {
        luge_fail(error, "cannot load LLVM's disassembler: %s", dlerror());
        return NULL;
    }
    disassembler->binary = binary;
    disassembler->context =
        create(machine->triple, "", machine->features, disassembler, 0, NULL, look_up_symbol);
    if (disassembler->context == NULL) {
        luge_fail(error, "LLVM has no disassembler for %s", machine->name);
        return NULL;
    }
    return disassembler;
}

void luge_disassembler_close(luge_disassembler *disassembler)
{
    if (disassembler != NULL) {
        disassembler->dispose(disassembler->context);
    }
}

/* ---- Decoding ---- */

/* Drops the indentation, and turns tabs into spaces. */
static const char *tidy(luge_arena *arena, const char *text)
{
    text += strspn(text, "\t ");
    char *copy = luge_arena_copy(arena, text, strlen(text));
    for (char *tab = strchr(copy, '\t'); tab != NULL; tab = strchr(tab, '\t')) {
        *tab = ' ';
    }
    return copy;
}

static luge_machine_instruction decode(luge_disassembler *disassembler, luge_arena *arena,
                                       const uint8_t *bytes, size_t size_bytes, uint64_t address)
{
    char text[TEXT_CAPACITY];
    size_t decoded_bytes = disassembler->decode(disassembler->context, (uint8_t *)bytes, size_bytes,
                                                address, text, sizeof text);
    if (decoded_bytes == 0) {
        return (luge_machine_instruction){
            .size_bytes = disassembler->binary->machine->instruction_alignment_bytes,
            .text = "(unknown)"};
    }
    return (luge_machine_instruction){.size_bytes = decoded_bytes, .text = tidy(arena, text)};
}

static uint64_t extent_bytes(const luge_mapped_function *function)
{
    uint64_t last_bytes = 1;
    for (size_t index = 0; index < function->map->record_count; index++) {
        uint64_t offset_bytes = function->map->records[index].offset_bytes;
        last_bytes = offset_bytes > last_bytes ? offset_bytes : last_bytes;
    }
    return function->size_bytes > 0 ? function->size_bytes : last_bytes;
}

luge_machine_code luge_disassemble(luge_disassembler *disassembler, luge_arena *arena,
                                   const luge_mapped_function *function)
{
    luge_machine_code code = {0};
    size_t available_bytes = 0;
    const uint8_t *bytes = luge_code_at(disassembler->binary, function->place, &available_bytes);
    if (bytes == NULL) {
        return code;
    }
    enter_section(disassembler, function->place.section);
    uint64_t end = extent_bytes(function);
    for (size_t offset = 0; offset < end && offset < available_bytes;) {
        luge_machine_instruction instruction =
            decode(disassembler, arena, bytes + offset, available_bytes - offset,
                   function->place.address + offset);
        instruction.offset_bytes = offset;
        offset += instruction.size_bytes;
        LUGE_PUSH(arena, &code, instruction);
    }
    return code;
}

static int compare_offset_to_end(const void *key, const void *item)
{
    uint64_t offset_bytes = *(const uint64_t *)key;
    const luge_machine_instruction *instruction = item;
    uint64_t end = instruction->offset_bytes + instruction->size_bytes;
    return (offset_bytes > end) - (offset_bytes < end);
}

const luge_machine_instruction *luge_instruction_before(const luge_machine_code *code,
                                                        uint64_t offset_bytes)
{
    if (code->count == 0) {
        return NULL;
    }
    return bsearch(&offset_bytes, code->items, code->count, sizeof *code->items,
                   compare_offset_to_end);
}
