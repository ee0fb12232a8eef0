/* Machine code as instructions, by LLVM's disassembler. LLVM is slow to load, so it is loaded only
 * when a disassembler is opened. */
#ifndef LUGE_STACKMAPS_INSPECT_DISASSEMBLER_H
#define LUGE_STACKMAPS_INSPECT_DISASSEMBLER_H

#include "stackmaps/inspect/binary.h"

typedef struct luge_disassembler luge_disassembler;

typedef struct luge_machine_instruction {
    uint64_t offset_bytes; /* from its function's start */
    size_t size_bytes;
    const char *text; /* the mnemonic, a space, the operands; not yet safe to print */
} luge_machine_instruction;

typedef LUGE_ARRAY(luge_machine_instruction) luge_machine_code;

/* Returns NULL if LLVM cannot be loaded or the binary's machine is unknown. */
luge_disassembler *luge_disassembler_open(const luge_binary *binary, luge_error *error);

/* Accepts NULL. */
void luge_disassembler_close(luge_disassembler *disassembler);

/* Lists a function in `arena`: as far as its symbol says, or else up to its last record. The list
 * is empty if the binary has no code there. */
luge_machine_code luge_disassemble(luge_disassembler *disassembler, luge_arena *arena,
                                   const luge_mapped_function *function);

/* The instruction that ends `offset_bytes` into its function, or NULL. */
const luge_machine_instruction *luge_instruction_before(const luge_machine_code *code,
                                                        uint64_t offset_bytes);

#endif
