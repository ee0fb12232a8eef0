/* What the inspector knows of x86-64 and AArch64. Other machines' maps are shown with numbers. */
#ifndef LUGE_STACKMAPS_INSPECT_MACHINE_H
#define LUGE_STACKMAPS_INSPECT_MACHINE_H

#include "stackmaps/include/luge/stackmap.h"

typedef struct luge_machine {
    const char *name;
    const char *llvm_name; /* with the next two, what LLVM's disassembler needs */
    const char *triple;
    const char *features;
    luge_table_target target;
    uint16_t stack_pointer; /* DWARF numbers */
    uint16_t frame_pointer;
    size_t instruction_alignment_bytes;
} luge_machine;

/* The machine with this ELF number, or NULL. */
const luge_machine *luge_machine_find(unsigned elf_machine);

/* The DWARF number of the register that a table's slot is addressed from. */
static inline uint16_t luge_slot_dwarf_register(const luge_machine *machine, luge_frame_slot slot)
{
    return slot.from == LUGE_SLOT_SP ? machine->stack_pointer : machine->frame_pointer;
}

/* A short text that needs no allocation. */
typedef struct luge_spelling {
    char text[48];
} luge_spelling;

/* As in "rbx"; or "dwarf#3" if the register is unknown or `machine` is NULL. */
luge_spelling luge_spell_register(const luge_machine *machine, unsigned dwarf_register);

/* As in "rbx", "rsp+8" for an address, "[rsp+8]" for what is stored there, or "-7". */
luge_spelling luge_spell_location(const luge_machine *machine, const luge_location *location);

/* The same for a slot of a root table. */
luge_spelling luge_spell_slot(const luge_machine *machine, luge_frame_slot slot);

#endif
