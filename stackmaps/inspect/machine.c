#include "stackmaps/inspect/machine.h"

#include "stackmaps/frame_roots.h"
#include "support/array.h"

#include <elf.h>
#include <inttypes.h>
#include <stdio.h>

static const luge_machine x86_64 = {
    .name = "x86-64",
    .llvm_name = "X86",
    .triple = "x86_64-linux-gnu",
    .features = "",
    .target = LUGE_TABLE_X86_64,
    .stack_pointer = LUGE_X86_64_SP,
    .frame_pointer = LUGE_X86_64_FP,
    .instruction_alignment_bytes = 1,
};

static const luge_machine aarch64 = {
    .name = "AArch64",
    .llvm_name = "AArch64",
    .triple = "aarch64-linux-gnu",
    .features = "+all",
    .target = LUGE_TABLE_AARCH64,
    .stack_pointer = LUGE_AARCH64_SP,
    .frame_pointer = LUGE_AARCH64_FP,
    .instruction_alignment_bytes = 4,
};

/* Registers with consecutive DWARF numbers. One that stands alone has no suffix. */
typedef struct register_bank {
    const luge_machine *machine;
    const char *prefix;
    unsigned first_number;
    unsigned count;
    unsigned first_suffix;
} register_bank;

static const register_bank banks[] = {
    {&x86_64, "rax", 0, 1, 0},  {&x86_64, "rdx", 1, 1, 0},    {&x86_64, "rcx", 2, 1, 0},
    {&x86_64, "rbx", 3, 1, 0},  {&x86_64, "rsi", 4, 1, 0},    {&x86_64, "rdi", 5, 1, 0},
    {&x86_64, "rbp", 6, 1, 0},  {&x86_64, "rsp", 7, 1, 0},    {&x86_64, "r", 8, 8, 8},
    {&x86_64, "rip", 16, 1, 0}, {&x86_64, "xmm", 17, 16, 0},  {&x86_64, "st", 33, 8, 0},
    {&x86_64, "mm", 41, 8, 0},  {&x86_64, "xmm", 67, 16, 16}, {&x86_64, "k", 118, 8, 0},
    {&aarch64, "x", 0, 31, 0},  {&aarch64, "sp", 31, 1, 0},   {&aarch64, "p", 48, 16, 0},
    {&aarch64, "v", 64, 32, 0}, {&aarch64, "z", 96, 32, 0},
};

const luge_machine *luge_machine_find(unsigned elf_machine)
{
    if (elf_machine == EM_X86_64) {
        return &x86_64;
    }
    return elf_machine == EM_AARCH64 ? &aarch64 : NULL;
}

luge_spelling luge_spell_register(const luge_machine *machine, unsigned dwarf_register)
{
    luge_spelling name;
    for (size_t index = 0; index < LUGE_COUNT_OF(banks); index++) {
        const register_bank *bank = &banks[index];
        unsigned within = dwarf_register - bank->first_number;
        if (bank->machine != machine || within >= bank->count) {
            continue;
        }
        if (bank->count == 1) {
            snprintf(name.text, sizeof name.text, "%s", bank->prefix);
        } else {
            snprintf(name.text, sizeof name.text, "%s%u", bank->prefix,
                     bank->first_suffix + within);
        }
        return name;
    }
    snprintf(name.text, sizeof name.text, "dwarf#%u", dwarf_register);
    return name;
}

luge_spelling luge_spell_location(const luge_machine *machine, const luge_location *location)
{
    luge_spelling spelling;
    if (location->kind == LUGE_LOCATION_CONSTANT) {
        snprintf(spelling.text, sizeof spelling.text, "%" PRId64, location->value);
        return spelling;
    }
    luge_spelling name = luge_spell_register(machine, location->dwarf_register);
    if (location->kind == LUGE_LOCATION_REGISTER) {
        return name;
    }
    snprintf(spelling.text, sizeof spelling.text,
             location->kind == LUGE_LOCATION_INDIRECT ? "[%.16s%+" PRId32 "]" : "%.16s%+" PRId32,
             name.text, location->offset_bytes);
    return spelling;
}

luge_spelling luge_spell_slot(const luge_machine *machine, luge_frame_slot slot)
{
    luge_location location = {
        .kind = LUGE_LOCATION_INDIRECT,
        .dwarf_register = luge_slot_dwarf_register(machine, slot),
        .offset_bytes = slot.offset_bytes,
    };
    return luge_spell_location(machine, &location);
}
